// NBT files by their extension: SNBT, JSON or binary.
import { existsSync, readFileSync, statSync } from 'node:fs'
import { extname } from 'node:path'
import { RussetError, UsageError } from '../../codec/errors.ts'
import { MAX_DECOMPRESSED_BYTES } from '../../codec/lazy-bytes.ts'
import { decodeTextFile, isLegacyEncoded } from '../../codec/text-file.ts'
import { formatBytes, printable } from '../../codec/wording.ts'
import { decompressNbt } from '../../nbt/compression.ts'
import { type NbtFile, parseNbtFile, serializeNbtFile } from '../../nbt/file.ts'
import { formatJson, formatSnbt } from '../../nbt/format.ts'
import { parseJson } from '../../nbt/json.ts'
import { formatLosslessJson, parseIfLossless } from '../../nbt/lossless-json.ts'
import { parseSnbt } from '../../nbt/snbt.ts'

export type Kind = 'binary' | 'snbt' | 'json' | 'plain-json'

export interface Document {
  kind: Kind
  /** SNBT and plain JSON say nothing of a binary format. */
  file: Pick<NbtFile, 'tag'> & Partial<NbtFile>
  pretty?: boolean
  /** What binary NBT was read from. */
  bytes?: Buffer
}

export function kindOf(path: string): Kind {
  const extension = extname(path).toLowerCase()
  return extension === '.snbt' ? 'snbt' : extension === '.json' ? 'json' : 'binary'
}

export function isRegionFile(path: string): boolean {
  return /\.mc[ar]$/i.test(path)
}

export function readDocument(path: string): Document {
  const place = printable(path)
  refuseMissing(path)
  const stats = statSync(path)
  if (stats.isDirectory() || isRegionFile(path)) {
    throw new UsageError('no-chunk', 'name an NBT file, or a chunk of this with --chunk x,z', { place })
  }
  if (stats.size >= MAX_DECOMPRESSED_BYTES) {
    throw new RussetError('too-large', `it is not under ${formatBytes(MAX_DECOMPRESSED_BYTES)}`, { place })
  }
  return inPlace(path, () => parseDocument(readFileSync(path), kindOf(path)))
}

export function refuseMissing(path: string): void {
  if (!existsSync(path))
    throw new UsageError('no-file', 'there is no such file or folder', { place: printable(path) })
}

export function serializeDocument({ kind, file, pretty }: Document): Buffer {
  if (kind === 'binary') return serializeNbtFile(file)
  const text =
    kind === 'json'
      ? formatLosslessJson(file, { pretty })
      : (kind === 'snbt' ? formatSnbt : formatJson)(file.tag, { pretty })
  return Buffer.from(`${text}\n`)
}

/** Call it before the tags are changed. */
export function refuseIfLossy({ file, bytes }: Document, place: string): void {
  if (!bytes || serializeNbtFile({ ...file, compression: 'none' }).equals(decompressNbt(bytes))) return
  const reason =
    'it has a repeated key, an oddly encoded string or bytes after its end, which would be lost; --normalize accepts that'
  throw new RussetError('lossy', reason, { place: printable(place) })
}

/** Puts a file or a chunk before the place of whatever `work` throws. */
export function inPlace<T>(place: string, work: () => T): T {
  try {
    return work()
  } catch (cause) {
    if (!(cause instanceof RussetError)) throw cause
    throw new RussetError(cause.code, printable(cause.message), { place: printable(place), cause })
  }
}

function parseDocument(bytes: Buffer, kind: Kind): Document {
  if (kind === 'binary') return { kind, file: parseBinary(bytes), bytes }
  if (isLegacyEncoded(bytes)) {
    throw new RussetError(
      'bad-encoding',
      'it is neither UTF-8 nor UTF-16, so its letters are in doubt; save it as UTF-8',
    )
  }
  const text = decodeTextFile(bytes)
  const pretty = text.trim().includes('\n')
  if (kind === 'snbt') return { kind, file: { tag: parseSnbt(text) }, pretty }
  const file = parseIfLossless(text)
  return file ? { kind, file, pretty } : { kind: 'plain-json', file: { tag: parseJson(text) }, pretty }
}

function parseBinary(bytes: Buffer): NbtFile {
  if (decodeTextFile(bytes.subarray(0, 4)).startsWith('{')) {
    throw new RussetError('bad-nbt', 'it looks like text, which needs a name that ends in .snbt or .json')
  }
  return parseNbtFile(bytes)
}
