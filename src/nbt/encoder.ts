import { asBuffer, HOST_IS_LITTLE_ENDIAN } from '../codec/byte-reader.ts'
import type { ByteWriter } from '../codec/byte-writer.ts'
import { encodeBedrockString } from './bedrock-utf8.ts'
import { checkStringBytes, writeString } from './modified-utf8.ts'
import {
  type ArrayTag,
  badTag,
  type CompoundTag,
  JAVA_NAN_BITS,
  type ListTag,
  MAX_DEPTH,
  TAG_ID,
  type Tag,
  type TagOf,
  TOO_DEEP,
} from './tags.ts'

const ARRAY_CLASSES = { byteArray: Int8Array, intArray: Int32Array, longArray: BigInt64Array }
const IDS = new Map(Object.entries(TAG_ID))

/** Turns tags into bytes. Tags may be made by hand, so it refuses any that would be written as something else. */
export class Encoder {
  readonly #writer: ByteWriter
  readonly #isLittleEndian: boolean

  constructor(writer: ByteWriter, isLittleEndian = false) {
    this.#writer = writer
    this.#isLittleEndian = isLittleEndian
  }

  /** A tag with its type, and its name unless that is undefined. */
  tag(name: string | undefined, tag: Tag, depth = 0): void {
    this.#id(tag.type)
    if (name !== undefined) this.#string(name)
    this.#payload(tag, depth)
  }

  #payload(tag: Tag, depth: number): void {
    switch (tag.type) {
      case 'compound':
        this.#compound(tag, depth)
        break
      case 'string':
        this.#string(tag.value)
        break
      case 'list':
        this.#list(tag, depth)
        break
      case 'byte':
        if ((tag.value << 24) >> 24 !== tag.value) throw outOfRange(tag)
        this.#whole(tag.value, 1)
        break
      case 'short':
        if ((tag.value << 16) >> 16 !== tag.value) throw outOfRange(tag)
        this.#whole(tag.value, 2)
        break
      case 'int':
        if ((tag.value | 0) !== tag.value) throw outOfRange(tag)
        this.#whole(tag.value, 4)
        break
      case 'long':
        if (typeof tag.value !== 'bigint' || BigInt.asIntN(64, tag.value) !== tag.value) throw outOfRange(tag)
        this.#writer.i64(tag.value)
        this.#turnLast(8)
        break
      case 'float':
      case 'double':
        this.#fraction(tag)
        break
      default:
        this.#array(tag)
    }
  }

  #compound({ value }: CompoundTag, depth: number): void {
    if (depth >= MAX_DEPTH) throw badTag(TOO_DEEP)
    for (const [name, tag] of value) this.tag(name, tag, depth + 1)
    this.#whole(TAG_ID.end, 1)
  }

  #list({ elementType, value }: ListTag, depth: number): void {
    if (depth >= MAX_DEPTH) throw badTag(TOO_DEEP)
    this.#id(elementType)
    this.#whole(value.length, 4)
    for (const element of value) {
      if (element.type !== elementType)
        throw badTag(`a list of ${elementType} holds a tag of type ${element.type}`)
      this.#payload(element, depth + 1)
    }
  }

  #array({ type, value }: ArrayTag): void {
    // By size rather than by class, since unsigned elements are the same bytes.
    const elementBytes = ARRAY_CLASSES[type]?.BYTES_PER_ELEMENT
    if (!elementBytes || value?.BYTES_PER_ELEMENT !== elementBytes) {
      throw badTag(`a tag of type ${type} holds the wrong kind of value`)
    }
    this.#whole(value.length, 4)
    const { bytes, length } = this.#writer.raw(asBuffer(value))
    if (elementBytes === 1 || this.#isLittleEndian === HOST_IS_LITTLE_ENDIAN) return
    const written = bytes.subarray(length - value.byteLength, length)
    if (elementBytes === 4) written.swap32()
    else written.swap64()
  }

  #string(text: string): void {
    if (typeof text !== 'string') throw badTag(`expected a string, but found ${typeof text}`)
    if (this.#isLittleEndian) {
      const bytes = encodeBedrockString(text)
      checkStringBytes(bytes.length)
      this.#whole(bytes.length, 2)
      this.#writer.raw(bytes)
    } else writeString(this.#writer, text)
  }

  #fraction(tag: TagOf<'float' | 'double'>): void {
    const { type, value } = tag
    if (typeof value !== 'number') throw outOfRange(tag)
    if (Number.isNaN(value)) {
      const bits = tag.nanBits ?? JAVA_NAN_BITS[type]
      if (type === 'float') this.#writer.u32(Number(bits))
      else this.#writer.i64(BigInt.asIntN(64, bits))
    } else if (type === 'double') this.#writer.f64(value)
    else if (Number.isFinite(value) === Number.isFinite(Math.fround(value))) this.#writer.f32(value)
    else throw outOfRange(tag)
    this.#turnLast(type === 'float' ? 4 : 8)
  }

  #id(type: string): void {
    const id = IDS.get(type)
    if (id === undefined) throw badTag(`${type} is not a tag type`)
    this.#whole(id, 1)
  }

  #whole(value: number, size: number): void {
    const at = this.#writer.reserve(size)
    const { bytes } = this.#writer
    for (let index = 0; index < size; index++) {
      bytes[at + (this.#isLittleEndian ? index : size - 1 - index)] = value >> (8 * index)
    }
  }

  /** The writer is big-endian. */
  #turnLast(size: number): void {
    const { bytes, length } = this.#writer
    if (this.#isLittleEndian) bytes.subarray(length - size, length).reverse()
  }
}

function outOfRange({ type, value }: Tag): Error {
  return badTag(`the ${typeof value} ${value} is out of range for the type ${type}`)
}
