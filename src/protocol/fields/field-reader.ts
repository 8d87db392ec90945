import type { Tag } from '../../nbt/tags.ts'
import { ProtocolError } from '../errors.ts'
import { type Vector, WireReader } from '../wire.ts'
import { type Limits, nested } from './limits.ts'
import { readPackedVector } from './packed-vector.ts'
import { gunzipRootTag, type RootTag, readRootTag } from './root-tag.ts'

/** What the generated codecs read one packet with. scripts/packets/emit-reader.js is its only caller. */
export class FieldReader extends WireReader {
  readonly #limits: Limits
  #values = 0
  #gunzippedBytes = 0
  #depth = 0

  constructor(packet: Uint8Array, limits: Limits) {
    super(packet)
    this.#limits = limits
  }

  u7(): number {
    return this.u8() & 0x7f
  }

  u64(): bigint {
    return BigInt.asUintN(64, this.i64())
  }

  text(): string {
    return this.string(this.#limits.stringLength)
  }

  /** Not a view, so that editing a field leaves the packet that it came from as it was. */
  copy(length: number): Buffer {
    return Buffer.from(this.take(length))
  }

  rest(): Buffer {
    return this.copy(this.remaining)
  }

  packedVector(): Vector {
    return readPackedVector(this)
  }

  optionalNbt(): Tag | undefined {
    return this.#skips(0) ? undefined : this.nbt()
  }

  sizedNbt(): Tag | undefined {
    const size = this.varInt()
    const start = this.offset
    const tag = this.optionalNbt()
    if (this.offset - start !== size)
      throw new ProtocolError('bad-length', `a tag is not the ${size} bytes it claims`)
    return tag
  }

  namedNbt(): RootTag {
    return readRootTag(this)
  }

  optionalNamedNbt(): RootTag | undefined {
    return this.#skips(0) ? undefined : this.namedNbt()
  }

  gzippedNbt(): RootTag | undefined {
    const length = this.i16()
    if (length === -1) return undefined
    const room = this.#limits.gunzippedBytes - this.#gunzippedBytes
    const { tag, size } = gunzipRootTag(this.copy(length), room, () => this.countTag())
    // Starting zlib is dear, so that even the smallest tag uses up some of the allowance.
    this.#gunzippedBytes += Math.max(size, 1024)
    return tag
  }

  varInts(count: number): number[] {
    return Array.from({ length: this.elements(count) }, () => this.varInt())
  }

  /** Checks the length of a list before any of it is made. */
  elements(count: number): number {
    if (!(count >= 0 && count <= this.remaining)) {
      throw new ProtocolError(
        'bad-length',
        `a list of ${count} does not fit the ${this.remaining} bytes left`,
      )
    }
    this.#count(count)
    return count
  }

  /** Whether another element comes before the byte that ends its list. */
  continuesBefore(end: number): boolean {
    this.#count(1)
    return !this.#skips(end)
  }

  /** Whether the next element says that another follows it. */
  hasTopBit(): boolean {
    this.#count(1)
    return (this.bytes[this.offset] ?? 0) >= 0x80
  }

  countTag(): void {
    this.#count(1)
  }

  descend(): void {
    this.#depth = nested(this.#depth)
  }

  ascend(): void {
    this.#depth--
  }

  #skips(byte: number): boolean {
    if (this.bytes[this.offset] !== byte) return false
    this.offset++
    return true
  }

  #count(values: number): void {
    this.#values += values
    if (this.#values > this.#limits.values) {
      throw new ProtocolError(
        'too-many-values',
        `it holds more than ${this.#limits.values} elements and tags`,
      )
    }
  }
}
