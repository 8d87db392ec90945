import { type ByteReader, HOST_IS_LITTLE_ENDIAN, truncated } from '../codec/byte-reader.ts'
import { RussetError } from '../codec/errors.ts'
import { formatCount } from '../codec/wording.ts'
import { decodeBedrockString } from './bedrock-utf8.ts'
import { decodeString } from './modified-utf8.ts'
import { cachedAscii, MAX_CACHED_BYTES } from './string-cache.ts'
import {
  type CompoundTag,
  JAVA_NAN_BITS,
  type ListTag,
  MAX_DEPTH,
  TAG_TYPES,
  type Tag,
  TOO_DEEP,
} from './tags.ts'

/** One byte can stand for a whole compound, so a reader of untrusted bytes may count tags, and throw. */
export type TagReader = ByteReader & { countTag?(): void }

/** So many of the dearest tags, empty compounds, take about 2 GB of memory. */
const MAX_TAGS = 8_000_000
const SLAB_BYTES = 32 * 1024
const NO_WORDS = new Int32Array(0)

export interface DecoderOptions {
  isLittleEndian?: boolean
  maxTags?: number | undefined
  /** Whether the bytes that are left all belong to the tag, so that its arrays may be given memory ahead. */
  isWholeDocument?: boolean
}

/** Turns bytes into tags. It keeps its own position, which is `at`. */
export class Decoder {
  at: number
  /** How many it has begun. */
  tags = 0
  readonly #reader: TagReader
  readonly #bytes: Buffer
  readonly #view: DataView
  readonly #end: number
  readonly #isLittleEndian: boolean
  readonly #isCounted: boolean
  readonly #maxTags: number
  readonly #slabBytes: number
  #slab = NO_WORDS.buffer
  #slabWords = NO_WORDS
  #slabUsed = 0

  constructor(
    reader: TagReader,
    { isLittleEndian = false, maxTags = MAX_TAGS, isWholeDocument }: DecoderOptions = {},
  ) {
    const { bytes } = reader
    this.at = reader.offset
    this.#reader = reader
    this.#bytes = bytes
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
    this.#end = bytes.length
    this.#isLittleEndian = isLittleEndian
    this.#isCounted = reader.countTag !== undefined
    this.#maxTags = maxTags
    this.#slabBytes = isWholeDocument ? SLAB_BYTES : 0
  }

  rootId(): number {
    const id = this.#u8()
    if (id === 0 || id >= TAG_TYPES.length) throw unknownType(id, this.at - 1)
    return id
  }

  string(): string {
    const length = this.#view.getUint16(this.#skip(2), this.#isLittleEndian)
    const start = this.#skip(length)
    if (length === 0) return ''
    const cached =
      length <= MAX_CACHED_BYTES ? cachedAscii(this.#bytes, this.#view, start, length) : undefined
    if (cached !== undefined) return cached
    return this.#isLittleEndian
      ? decodeBedrockString(this.#bytes.subarray(start, this.at))
      : decodeString(this.#bytes, start, this.at)
  }

  payload(id: number, depth: number): Tag {
    if (this.#isCounted) this.#reader.countTag!()
    if (++this.tags > this.#maxTags) throw this.#tooMany()
    // The ids are those of TAG_TYPES, as literals so that this compiles to a jump.
    switch (id) {
      case 1:
        return { type: 'byte', value: this.#view.getInt8(this.#skip(1)) }
      case 2:
        return { type: 'short', value: this.#view.getInt16(this.#skip(2), this.#isLittleEndian) }
      case 3:
        return { type: 'int', value: this.#i32() }
      case 4:
        return { type: 'long', value: this.#view.getBigInt64(this.#skip(8), this.#isLittleEndian) }
      case 5:
        return this.#fraction('float', this.#view.getFloat32(this.#skip(4), this.#isLittleEndian))
      case 6:
        return this.#fraction('double', this.#view.getFloat64(this.#skip(8), this.#isLittleEndian))
      case 7:
        return { type: 'byteArray', value: this.#byteArray() }
      case 8:
        return { type: 'string', value: this.string() }
      case 9:
        return this.#list(depth)
      case 10:
        return this.#compound(depth)
      case 11:
        return { type: 'intArray', value: this.#intArray() }
      case 12:
        return { type: 'longArray', value: this.#longArray() }
      default:
        throw unknownType(id, this.at)
    }
  }

  #compound(depth: number): CompoundTag {
    checkDepth(depth, this.at)
    const value = new Map<string, Tag>()
    for (let id = this.#u8(); id !== 0; id = this.#u8()) value.set(this.string(), this.payload(id, depth + 1))
    return { type: 'compound', value }
  }

  #list(depth: number): ListTag {
    checkDepth(depth, this.at)
    const id = this.#u8()
    const elementType = TAG_TYPES[id]
    if (elementType === undefined) throw unknownType(id, this.at - 1)
    const length = this.#length(1)
    if (this.tags + length > this.#maxTags) throw this.#tooMany()
    // A chunk has many lists of one, and the first push would make room for seventeen.
    if (length === 1) return { type: 'list', elementType, value: [this.payload(id, depth + 1)] }
    const value: Tag[] = []
    for (let left = length; left > 0; left--) value.push(this.payload(id, depth + 1))
    return { type: 'list', elementType, value }
  }

  #fraction(type: 'float' | 'double', value: number): Tag {
    if (!Number.isNaN(value)) return { type, value }
    const nanBits =
      type === 'float'
        ? BigInt(this.#view.getUint32(this.at - 4, this.#isLittleEndian))
        : this.#view.getBigUint64(this.at - 8, this.#isLittleEndian)
    return nanBits === JAVA_NAN_BITS[type] ? { type, value } : { type, value, nanBits }
  }

  #byteArray(): Int8Array {
    const length = this.#length(1)
    const offset = this.#allocate(length)
    const array = new Int8Array(this.#slab, offset, length)
    array.set(new Int8Array(this.#view.buffer, this.#view.byteOffset + this.#skip(length), length))
    return array
  }

  #intArray(): Int32Array {
    // Most are a position or a UUID, and an array this small needs no buffer of its own.
    const ints = new Int32Array(this.#length(4))
    for (let index = 0; index < ints.length; index++) ints[index] = this.#i32()
    return ints
  }

  #longArray(): BigInt64Array {
    const length = this.#length(8)
    const offset = this.#allocate(length * 8)
    const [view, words, isLittleEndian] = [this.#view, this.#slabWords, this.#isLittleEndian]
    const swap = isLittleEndian === HOST_IS_LITTLE_ENDIAN ? 0 : 4
    // In halves, because a bigint for each element would take longer than all the rest.
    for (let at = this.#skip(length * 8), word = offset / 4, end = this.at; at < end; at += 8) {
      words[word++] = view.getInt32(at + swap, isLittleEndian)
      words[word++] = view.getInt32(at + 4 - swap, isLittleEndian)
    }
    return new BigInt64Array(this.#slab, offset, length)
  }

  /** Returns an offset into the slab. A buffer is dear to make and to collect, so a document's arrays share. */
  #allocate(bytes: number): number {
    if (this.#slabUsed + bytes > this.#slab.byteLength) {
      const ahead = Math.min(this.#end - this.at, this.#slabBytes)
      this.#slab = new ArrayBuffer(aligned(Math.max(bytes, ahead)))
      this.#slabWords = new Int32Array(this.#slab)
      this.#slabUsed = 0
    }
    const offset = this.#slabUsed
    this.#slabUsed += aligned(bytes)
    return offset
  }

  #length(elementBytes: number): number {
    const length = this.#i32()
    const left = this.#end - this.at
    if (length < 0 || length * elementBytes > left) {
      throw badNbt(`a length of ${length} does not fit the ${left} bytes left`, this.at - 4)
    }
    return length
  }

  #u8(): number {
    return this.#bytes[this.#skip(1)]!
  }

  #i32(): number {
    return this.#view.getInt32(this.#skip(4), this.#isLittleEndian)
  }

  #skip(length: number): number {
    const start = this.at
    if (length > this.#end - start) throw truncated(length, this.#bytes, start)
    this.at = start + length
    return start
  }

  #tooMany(): RussetError {
    const reason = `there are more than ${formatCount(this.#maxTags)} tags`
    return new RussetError('too-large', reason, { place: `byte ${this.at}` })
  }
}

export function badNbt(reason: string, offset: number): RussetError {
  return new RussetError('bad-nbt', reason, { place: `byte ${offset}` })
}

export function unknownType(id: number, offset: number): RussetError {
  return badNbt(`${id} is not a tag type`, offset)
}

export function checkDepth(depth: number, offset: number): void {
  if (depth >= MAX_DEPTH) throw badNbt(TOO_DEEP, offset)
}

function aligned(bytes: number): number {
  return Math.ceil(bytes / 8) * 8
}
