import { endianness } from 'node:os'
import { gunzipSync, inflateSync } from 'node:zlib'
import { asBuffer, ByteReader } from '../codec/byte-reader.ts'
import { ByteWriter } from '../codec/byte-writer.ts'
import { messageOf, RussetError } from '../codec/errors.ts'
import { MAX_DECOMPRESSED_BYTES } from '../codec/lazy-bytes.ts'
import { readString, writeString } from './modified-utf8.ts'
import { type CompoundTag, type ListTag, MAX_DEPTH, TAG_ID, TAG_TYPES, type Tag } from './tags.ts'

const HOST_IS_LITTLE_ENDIAN = endianness() === 'LE'

export interface NamedTag {
  name: string
  tag: Tag
}

/** One byte can stand for a whole compound, so a reader of untrusted bytes may count tags, and throw. */
export type TagReader = ByteReader & { countTag?(): void }

/** Reads a file's bytes, which may be gzip, zlib or plain. */
export function parseNbt(bytes: Uint8Array): NamedTag {
  return readNamedTag(new ByteReader(decompressed(bytes)))
}

/** The uncompressed bytes of a file. */
export function serializeNbt(root: NamedTag): Buffer {
  const writer = new ByteWriter(4096)
  writeNamedTag(writer, root)
  return writer.finish()
}

export function readNamedTag(reader: ByteReader): NamedTag {
  const id = reader.u8()
  if (id === TAG_ID.end || id >= TAG_TYPES.length) throw unknownType(id, reader.offset - 1)
  return { name: readString(reader), tag: readPayload(reader, id, 0) }
}

function writeNamedTag(writer: ByteWriter, { name, tag }: NamedTag): void {
  writeString(writer.u8(TAG_ID[tag.type]), name)
  writePayload(writer, tag, 0)
}

/** Reads a root with no name, as packets have from 1.20.2. */
export function readTag(reader: ByteReader): Tag {
  return readPayload(reader, reader.u8(), 0)
}

export function writeTag(writer: ByteWriter, tag: Tag): void {
  writePayload(writer.u8(TAG_ID[tag.type]), tag, 0)
}

export function readPayload(reader: TagReader, id: number, depth: number): Tag {
  reader.countTag?.()
  switch (TAG_TYPES[id]) {
    case 'byte':
      return { type: 'byte', value: reader.i8() }
    case 'short':
      return { type: 'short', value: reader.i16() }
    case 'int':
      return { type: 'int', value: reader.i32() }
    case 'long':
      return { type: 'long', value: reader.i64() }
    case 'float':
      return { type: 'float', value: reader.f32() }
    case 'double':
      return { type: 'double', value: reader.f64() }
    case 'byteArray':
      return { type: 'byteArray', value: new Int8Array(readArray(reader, 1)) }
    case 'string':
      return { type: 'string', value: readString(reader) }
    case 'list':
      return readList(reader, depth)
    case 'compound':
      return readCompound(reader, depth)
    case 'intArray':
      return { type: 'intArray', value: readInts(reader) }
    case 'longArray':
      return { type: 'longArray', value: new BigInt64Array(readArray(reader, 8)) }
    default:
      throw unknownType(id, reader.offset)
  }
}

export function badNbt(reason: string, offset: number): RussetError {
  return new RussetError('bad-nbt', reason, { place: `byte ${offset}` })
}

export function unknownType(id: number, offset: number): RussetError {
  return badNbt(`${id} is not a tag type`, offset)
}

export function checkDepth(depth: number, offset: number): void {
  if (depth >= MAX_DEPTH) throw badNbt(`tags are nested more than ${MAX_DEPTH} deep`, offset)
}

function decompressed(bytes: Uint8Array): Uint8Array {
  // Neither first byte is a tag type.
  const decompress = bytes[0] === 0x1f ? gunzipSync : bytes[0] === 0x78 ? inflateSync : undefined
  try {
    return decompress?.(bytes, { maxOutputLength: MAX_DECOMPRESSED_BYTES }) ?? bytes
  } catch (cause) {
    throw new RussetError('bad-compression', `the data does not decompress (${messageOf(cause)})`, { cause })
  }
}

function readList(reader: ByteReader, depth: number): ListTag {
  checkDepth(depth, reader.offset)
  const id = reader.u8()
  const elementType = TAG_TYPES[id]
  if (elementType === undefined) throw unknownType(id, reader.offset - 1)
  const value: Tag[] = []
  for (let left = readLength(reader, 1); left > 0; left--) value.push(readPayload(reader, id, depth + 1))
  return { type: 'list', elementType, value }
}

function readCompound(reader: ByteReader, depth: number): CompoundTag {
  checkDepth(depth, reader.offset)
  const value = new Map<string, Tag>()
  for (let id = reader.u8(); id !== 0; id = reader.u8()) {
    value.set(readString(reader), readPayload(reader, id, depth + 1))
  }
  return { type: 'compound', value }
}

function readLength(reader: ByteReader, elementBytes: number): number {
  const length = reader.i32()
  if (length < 0 || length * elementBytes > reader.remaining) {
    throw badNbt(`a length of ${length} does not fit the ${reader.remaining} bytes left`, reader.offset - 4)
  }
  return length
}

function readInts(reader: ByteReader): Int32Array {
  // Most are a position or a box, and an array this small needs no buffer of its own, which is the dear part.
  const ints = new Int32Array(readLength(reader, 4))
  for (let index = 0; index < ints.length; index++) ints[index] = reader.i32()
  return ints
}

function readArray(reader: ByteReader, elementBytes: number): ArrayBuffer {
  const copy = new Uint8Array(reader.take(readLength(reader, elementBytes) * elementBytes))
  swapWithHostOrder(asBuffer(copy), elementBytes)
  return copy.buffer
}

function writePayload(writer: ByteWriter, tag: Tag, depth: number): void {
  switch (tag.type) {
    case 'byte':
      writer.i8(tag.value)
      break
    case 'short':
      writer.i16(tag.value)
      break
    case 'int':
      writer.i32(tag.value)
      break
    case 'long':
      writer.i64(tag.value)
      break
    case 'float':
      writer.f32(tag.value)
      break
    case 'double':
      writer.f64(tag.value)
      break
    case 'string':
      writeString(writer, tag.value)
      break
    case 'list':
      writeList(writer, tag, depth)
      break
    case 'compound':
      writeCompound(writer, tag, depth)
      break
    default:
      writeArray(writer, tag.value)
  }
}

function writeList(writer: ByteWriter, { elementType, value }: ListTag, depth: number): void {
  checkDepth(depth, writer.length)
  writer.u8(TAG_ID[elementType]).i32(value.length)
  for (const element of value) {
    if (element.type !== elementType) {
      throw new RussetError('bad-tag', `a list of ${elementType} holds a tag of type ${element.type}`)
    }
    writePayload(writer, element, depth + 1)
  }
}

function writeCompound(writer: ByteWriter, { value }: CompoundTag, depth: number): void {
  checkDepth(depth, writer.length)
  for (const [name, tag] of value) {
    writeString(writer.u8(TAG_ID[tag.type]), name)
    writePayload(writer, tag, depth + 1)
  }
  writer.u8(TAG_ID.end)
}

function writeArray(writer: ByteWriter, array: Int8Array | Int32Array | BigInt64Array): void {
  writer.i32(array.length).raw(asBuffer(array))
  const written = writer.bytes.subarray(writer.length - array.byteLength, writer.length)
  swapWithHostOrder(written, array.BYTES_PER_ELEMENT)
}

function swapWithHostOrder(bytes: Buffer, elementBytes: number): void {
  if (!HOST_IS_LITTLE_ENDIAN) return
  if (elementBytes === 4) bytes.swap32()
  else if (elementBytes === 8) bytes.swap64()
}
