import { inspect } from 'node:util'
import { TAG_ID, type Tag } from '../../nbt/tags.ts'
import { type Vector, WireWriter } from '../wire.ts'
import { type Limits, nested } from './limits.ts'
import { writePackedVector } from './packed-vector.ts'
import { gzipRootTag, type RootTag, serializeRootTag } from './root-tag.ts'

/**
 * What the generated codecs write one packet with. It checks every value, because they come from plugins, and
 * a Buffer would write a missing number as zero. scripts/packets/emit-writer.js is its only caller.
 */
export class FieldWriter extends WireWriter {
  /** The field that was begun last, for an error to name. */
  field: string | undefined
  readonly #limits: Limits
  #depth = 0

  constructor(limits: Limits) {
    super()
    this.#limits = limits
  }

  override bool(value: boolean): this {
    return super.u8(this.flag(value))
  }

  u7(value: number): this {
    return super.u8(this.bits(value, 7, false))
  }

  override u8(value: number): this {
    return super.u8(whole(value))
  }

  override i8(value: number): this {
    return super.i8(whole(value))
  }

  override u16(value: number): this {
    return super.u16(whole(value))
  }

  override i16(value: number): this {
    return super.i16(whole(value))
  }

  override u32(value: number): this {
    return super.u32(whole(value))
  }

  override i32(value: number): this {
    return super.i32(whole(value))
  }

  u64(value: bigint): this {
    if (typeof value !== 'bigint' || value >> 64n !== 0n) throw expected('an unsigned 64-bit bigint', value)
    return super.i64(BigInt.asIntN(64, value))
  }

  override i64(value: bigint): this {
    return super.i64(long(value))
  }

  override f32(value: number): this {
    return super.f32(number(value))
  }

  override f64(value: number): this {
    return super.f64(number(value))
  }

  override varInt(value: number): this {
    if (whole(value) !== (value | 0)) throw expected('a 32-bit number', value)
    return super.varInt(value)
  }

  override varLong(value: bigint): this {
    return super.varLong(long(value))
  }

  text(value: string): this {
    if (typeof value !== 'string') throw expected('a string', value)
    return this.string(value, this.#limits.stringLength)
  }

  rest(value: Uint8Array): this {
    if (!(value instanceof Uint8Array)) throw expected('a Buffer', value)
    return this.raw(value)
  }

  packedVector(value: Vector): void {
    this.object(value)
    writePackedVector(this, value)
  }

  override nbt(value: Tag): this {
    return super.nbt(tag(value))
  }

  optionalNbt(value: Tag | undefined): this {
    return value ? this.nbt(value) : this.u8(0)
  }

  sizedNbt(value: Tag | undefined): this {
    return this.byteArray(new FieldWriter(this.#limits).optionalNbt(value).finish())
  }

  namedNbt(value: RootTag): this {
    return this.raw(serializeRootTag(tag(value)))
  }

  optionalNamedNbt(value: RootTag | undefined): this {
    return value ? this.namedNbt(value) : this.u8(0)
  }

  gzippedNbt(value: RootTag | undefined): this {
    if (!value) return this.i16(-1)
    const gzipped = gzipRootTag(tag(value))
    return this.i16(gzipped.length).raw(gzipped)
  }

  varInts(values: number[]): void {
    for (const value of values) this.varInt(value)
  }

  /** One more than the id, since zero announces an entry that is spelled out. */
  holderId(id: number): void {
    if (id === -1) throw expected('an id', id)
    this.varInt(id + 1)
  }

  /** Writes whether an optional value follows. */
  isPresent(value: unknown): boolean {
    const isPresent = value !== undefined && value !== null
    this.bool(isPresent)
    return isPresent
  }

  flag(value: boolean): number {
    if (typeof value !== 'boolean') throw expected('true or false', value)
    return Number(value)
  }

  /** The low `size` bits of a number that fits them. */
  bits(value: number, size: number, isSigned: boolean): number {
    const least = isSigned ? -(2 ** (size - 1)) : 0
    const most = least + 2 ** size - 1
    if (whole(value) < least || value > most) throw expected(`a number from ${least} to ${most}`, value)
    return value & (2 ** size - 1)
  }

  /** A number passes only if it has no name, because the fields after it are chosen by name. */
  idOf(value: string | number, ids: Map<string | number, number>): number {
    const id = ids.get(value)
    if (id !== undefined) return id
    if (typeof value === 'number' && ![...ids.values()].includes(value)) return value
    throw expected(`a name such as '${ids.keys().next().value}'`, value)
  }

  object(value: unknown): void {
    if (typeof value !== 'object' || value === null) throw expected('an object', value)
  }

  list(value: unknown): unknown[] {
    if (!Array.isArray(value)) throw expected('an array', value)
    return value
  }

  filledList(value: unknown): unknown[] {
    if (this.list(value).length === 0) throw expected('at least one element', value)
    return this.list(value)
  }

  lengthOf(value: unknown): number {
    if (value instanceof Uint8Array || Array.isArray(value)) return value.length
    throw expected('an array or a Buffer', value)
  }

  expectLength(value: unknown, length: number): void {
    if (this.lengthOf(value) !== length) throw expected(`a length of ${length}`, this.lengthOf(value))
  }

  descend(): void {
    this.#depth = nested(this.#depth)
  }

  ascend(): void {
    this.#depth--
  }
}

function number(value: number): number {
  if (typeof value !== 'number') throw expected('a number', value)
  return value
}

function whole(value: number): number {
  if (!Number.isInteger(value)) throw expected('a whole number', value)
  return value
}

function long(value: bigint): bigint {
  if (typeof value !== 'bigint' || value !== BigInt.asIntN(64, value))
    throw expected('a 64-bit bigint', value)
  return value
}

function tag<T extends Tag>(value: T): T {
  if (!TAG_ID[value?.type]) throw expected('an NBT tag', value)
  return value
}

function expected(wanted: string, value: unknown): TypeError {
  const shown = inspect(value, { depth: 0, maxStringLength: 40, maxArrayLength: 4, breakLength: Infinity })
  return new TypeError(`expected ${wanted}, not ${shown}`)
}
