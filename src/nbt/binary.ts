// Java Edition's binary NBT, as chunks and packets have it. file.ts has the other formats.
import { ByteReader } from '../codec/byte-reader.ts'
import { ByteWriter } from '../codec/byte-writer.ts'
import { decompressNbt } from './compression.ts'
import { Decoder, type TagReader } from './decoder.ts'
import { Encoder } from './encoder.ts'
import type { Tag } from './tags.ts'

export interface NamedTag {
  name: string
  tag: Tag
}

/** Most documents fit, and are then copied out once instead of each time that they outgrow a buffer. */
const scratch = Buffer.allocUnsafeSlow(256 * 1024)

/** Reads big-endian NBT with a named root, which may be gzip, zlib or plain. What follows the root is ignored. */
export function parseNbt(bytes: Uint8Array): NamedTag {
  return readNamedTag(new ByteReader(decompressNbt(bytes)))
}

/** Writes big-endian NBT with a named root, uncompressed. */
export function serializeNbt({ name, tag }: NamedTag): Buffer {
  const writer = new ByteWriter(0)
  writer.bytes = scratch
  new Encoder(writer).tag(name ?? '', tag)
  return writer.bytes === scratch ? Buffer.from(writer.finish()) : writer.finish()
}

export function readNamedTag(reader: TagReader): NamedTag {
  // A packet has more in it than the tag.
  const decoder = new Decoder(reader, { isWholeDocument: reader.countTag === undefined })
  const id = decoder.rootId()
  const root = { name: decoder.string(), tag: decoder.payload(id, 0) }
  reader.offset = decoder.at
  return root
}

/** Reads a root with no name, as packets have from 1.20.2. */
export function readTag(reader: TagReader): Tag {
  const id = reader.u8()
  const decoder = new Decoder(reader)
  const tag = decoder.payload(id, 0)
  reader.offset = decoder.at
  return tag
}

export function writeTag(writer: ByteWriter, tag: Tag): void {
  new Encoder(writer).tag(undefined, tag)
}
