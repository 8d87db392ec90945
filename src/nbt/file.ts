// Binary NBT in all the formats that files have, told apart by trying each.
import { asBuffer, ByteReader } from '../codec/byte-reader.ts'
import { ByteWriter } from '../codec/byte-writer.ts'
import { RussetError } from '../codec/errors.ts'
import { checkOption } from '../codec/options.ts'
import { plural } from '../codec/wording.ts'
import {
  compressionOf,
  compressNbt,
  decompressNbt,
  NBT_COMPRESSIONS,
  type NbtCompression,
} from './compression.ts'
import { badNbt, Decoder } from './decoder.ts'
import { Encoder } from './encoder.ts'
import { badTag, type Tag } from './tags.ts'

export interface NbtFile {
  tag: Tag
  /** The root's name, nearly always empty; null for a root with none, as packets have from 1.20.2. */
  name: string | null
  compression: NbtCompression
  /** Java Edition is big-endian, and Bedrock little-endian. */
  endian: 'big' | 'little'
  /** The version in the 8-byte header of Bedrock's `level.dat`, if the file has that header. */
  bedrockVersion?: number | undefined
}

/** Whatever is not given is detected. */
export interface ParseOptions {
  endian?: NbtFile['endian'] | undefined
  hasName?: boolean | undefined
  /** Of uncompressed NBT; 512 MiB by default. */
  maxBytes?: number | undefined
  /** 8,000,000 by default. */
  maxTags?: number | undefined
}

interface Layout {
  endian: NbtFile['endian']
  hasName: boolean
  hasHeader: boolean
}

const ENDIANS = ['big', 'little']
const HEADER_BYTES = 8
/** The likeliest first, for the rare bytes that can be read in two ways. */
const LAYOUTS: Layout[] = [
  { endian: 'big', hasName: true, hasHeader: false },
  { endian: 'little', hasName: true, hasHeader: true },
  { endian: 'little', hasName: true, hasHeader: false },
  { endian: 'big', hasName: false, hasHeader: false },
  { endian: 'little', hasName: false, hasHeader: false },
]

/** Reads NBT in any format. The root must end where the bytes do. */
export function parseNbtFile(
  stored: Uint8Array,
  { endian, hasName, maxBytes, maxTags }: ParseOptions = {},
): NbtFile {
  checkOption('endian', endian ?? 'big', ENDIANS)
  const compression = compressionOf(stored)
  const bytes = asBuffer(decompressNbt(stored, compression, maxBytes))
  let best = { error: new RussetError('truncated', 'it is empty'), tags: -1 }
  for (const layout of bytes.length > 0 ? LAYOUTS : []) {
    if (layout.endian !== (endian ?? layout.endian) || layout.hasName !== (hasName ?? layout.hasName))
      continue
    if (layout.hasHeader && !mayHaveHeader(bytes)) continue
    const reader = new ByteReader(bytes, layout.hasHeader ? HEADER_BYTES : 0)
    const decoder = new Decoder(reader, {
      isLittleEndian: layout.endian === 'little',
      maxTags,
      isWholeDocument: true,
    })
    try {
      return { ...readRoot(decoder, bytes, layout), compression, endian: layout.endian }
    } catch (error) {
      if (!(error instanceof RussetError) || error.code === 'too-large') throw error
      // The layout that made sense of the most tags is the one that the file was meant to have.
      if (decoder.tags > best.tags) best = { error, tags: decoder.tags }
    }
  }
  throw best.error
}

/** By default as Java Edition writes its files: big-endian, with an empty name, in gzip. */
export function serializeNbtFile(file: Pick<NbtFile, 'tag'> & Partial<NbtFile>): Buffer {
  const { tag, name = '', compression = 'gzip', endian = 'big', bedrockVersion } = file
  checkOption('compression', compression, NBT_COMPRESSIONS)
  checkOption('endian', endian, ENDIANS)
  const writer = new ByteWriter(4096)
  if (bedrockVersion !== undefined) {
    if (endian !== 'little' || name === null)
      throw badTag("Bedrock's header needs little-endian NBT with a named root")
    writer.reserve(HEADER_BYTES)
  }
  new Encoder(writer, endian === 'little').tag(name ?? undefined, tag)
  const bytes = writer.finish()
  if (bedrockVersion !== undefined) {
    bytes.writeUInt16LE(bedrockVersion, 0)
    bytes.writeUInt16LE(0, 2)
    bytes.writeUInt32LE(bytes.length - HEADER_BYTES, 4)
  }
  return compressNbt(bytes, compression)
}

/** The version is a small number in 32 bits. */
function mayHaveHeader(bytes: Buffer): boolean {
  return bytes.length > HEADER_BYTES && bytes.readUInt16LE(2) === 0
}

function readRoot(decoder: Decoder, bytes: Buffer, { hasName, hasHeader }: Layout) {
  const id = decoder.rootId()
  const root = { name: hasName ? decoder.string() : null, tag: decoder.payload(id, 0) }
  const left = bytes.length - decoder.at
  if (left > 0) throw badNbt(`the root ends with ${plural(left, 'byte')} left over`, decoder.at)
  if (!hasHeader) return root
  const [stated, actual] = [bytes.readUInt32LE(4), bytes.length - HEADER_BYTES]
  if (stated !== actual) throw badNbt(`Bedrock's header promises ${stated} bytes, but ${actual} follow`, 4)
  return { ...root, bedrockVersion: bytes.readUInt32LE(0) }
}
