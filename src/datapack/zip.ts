// yauzl reads, since fflate checks neither sizes nor names. fflate writes.
import { isUtf8 } from 'node:buffer'
import { readFileSync } from 'node:fs'
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib'
import { Zip, ZipPassThrough } from 'fflate'
import { type Entry, fromBufferPromise, getFileNameLowLevel, type ZipFile } from 'yauzl'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import type { Files } from './layer.ts'
import { sizeGuard } from './limits.ts'
import { checkedPath, isForeign, META } from './names.ts'

export interface ZipContents {
  files: Files
  /** Why the game would not read the zip as Russet does. */
  faults: string[]
}

const STORED = 0
const DEFLATE = 8
const UNIX_TYPE_SHIFT = 28
const UNIX_LINK = 0xa

export async function readZip(path: string): Promise<ZipContents> {
  const archive = readFileSync(path)
  try {
    const zip = await fromBufferPromise(archive, { decodeStrings: false })
    const entries = await entriesOf(zip)
    const top = topFolderOf(entries.map(({ name }) => name))
    const files: Files = new Map()
    for (const { name, entry } of entries) {
      const inPack = name.slice(top.length)
      if (isForeign(inPack) || !name.startsWith(top)) continue
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true })
      const bytes = contentsOf(
        entry,
        name,
        archive.subarray(fileDataStart, fileDataStart + entry.compressedSize),
      )
      if (Buffer.compare(files.get(inPack) ?? bytes, bytes) !== 0) throw badEntry(name, 'is there twice')
      files.set(checkedPath(inPack), bytes)
    }
    const faults = []
    if (top) faults.push(`the pack is inside the folder ${printable(top)}, where the game does not look`)
    if (entries.some(({ hasBackslash }) => hasBackslash)) {
      faults.push('its names have \\ between folders, which the game does not read')
    }
    return { files, faults }
  } catch (cause) {
    if (cause instanceof RussetError) throw cause
    throw new RussetError('bad-zip', `it cannot be read as a zip (${messageOf(cause)})`, { cause })
  }
}

/** The same files always give the same bytes. */
export function zipOf(files: Files): Buffer {
  const parts: Uint8Array[] = []
  const zip = new Zip((error, part) => {
    if (error) throw error
    parts.push(part)
  })
  for (const [path, bytes] of files) {
    const entry = new DeflatedEntry(path)
    zip.add(entry)
    entry.push(bytes, true)
  }
  zip.end()
  return Buffer.concat(parts)
}

class DeflatedEntry extends ZipPassThrough {
  override compression = DEFLATE
  override mtime = new Date(2000, 0, 1)

  protected override process(bytes: Uint8Array, isLast: boolean): void {
    // The copy lets go of zlib's block of 16 KiB, which a small file would hold on to.
    this.ondata(null, new Uint8Array(deflateRawSync(bytes)), isLast)
  }
}

/** The files, once their names and declared sizes have passed. */
async function entriesOf(zip: ZipFile) {
  const count = sizeGuard()
  const entries = []
  for await (const entry of zip.eachEntry()) {
    const { fileNameRaw, generalPurposeBitFlag, extraFields } = entry
    // Many tools write UTF-8 without saying so.
    const written = isUtf8(fileNameRaw)
      ? fileNameRaw.toString()
      : getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, true)
    const name = written.replaceAll('\\', '/').replace(/^\.\//, '')
    if (name === '' || name.endsWith('/') || isForeign(name)) continue
    checkedPath(name)
    count(entry.uncompressedSize)
    entries.push({ name, entry, hasBackslash: written.includes('\\') })
  }
  return entries
}

/** The one folder that holds everything, with its slash, if the pack was zipped from outside. */
function topFolderOf(names: string[]): string {
  const meta = names.find((name) => name === META) ?? names.find((name) => name.endsWith(`/${META}`))
  const top = meta?.slice(0, -META.length) ?? ''
  return names.every((name) => name.startsWith(top) || name === '.DS_Store') ? top : ''
}

function contentsOf(entry: Entry, name: string, data: Buffer): Buffer {
  if (entry.externalFileAttributes >>> UNIX_TYPE_SHIFT === UNIX_LINK) {
    throw new RussetError('unsafe-path', `${printable(name)} is a symbolic link`)
  }
  if (entry.isEncrypted()) throw badEntry(name, 'needs a password')
  const { compressionMethod: method, uncompressedSize: size } = entry
  if (method !== STORED && method !== DEFLATE) throw badEntry(name, 'is not compressed with deflate')
  let bytes: Buffer
  try {
    // A stream for each entry would take several times as long. The copy lets go of the larger buffer.
    bytes = Buffer.from(method === STORED ? data : inflateRawSync(data, { maxOutputLength: size + 1 }))
  } catch (cause) {
    const fault = codeOf(cause) === 'ERR_BUFFER_TOO_LARGE' ? 'it is larger than declared' : messageOf(cause)
    throw badEntry(name, `is damaged: ${fault}`)
  }
  if (bytes.length !== size || crc32(bytes) !== entry.crc32) {
    throw badEntry(name, 'is damaged: its size or checksum is wrong')
  }
  return bytes
}

function badEntry(name: string, fault: string): RussetError {
  return new RussetError('bad-zip', `${printable(name)} ${fault}`)
}
