import { ByteReader } from '../codec/byte-reader.ts'
import { ByteWriter } from '../codec/byte-writer.ts'
import { readTag, writeTag } from '../nbt/binary.ts'
import type { Tag } from '../nbt/tags.ts'
import { ProtocolError } from './errors.ts'

export const MAX_STRING_LENGTH = 32_767
export const MAX_VARINT_BYTES = 5
const MAX_VARLONG_BYTES = 10
const MAX_BYTES_PER_UTF16_UNIT = 3
const DEGREES_PER_STEP = 360 / 256
const UUID = /^[\da-f]{8}(-?[\da-f]{4}){3}-?[\da-f]{12}$/i

export interface Vector {
  x: number
  y: number
  z: number
}

/** Part of a player's profile, such as the skin. */
export interface ProfileProperty {
  name: string
  value: string
  signature?: string
}

export class WireReader extends ByteReader {
  bool(): boolean {
    return this.u8() !== 0
  }

  varInt(): number {
    let value = 0
    for (let index = 0; index < MAX_VARINT_BYTES; index++) {
      const byte = this.u8()
      value |= (byte & 0x7f) << (7 * index)
      if (byte < 0x80) return value
    }
    throw varIntTooLong()
  }

  varLong(): bigint {
    let value = 0n
    for (let index = 0; index < MAX_VARLONG_BYTES; index++) {
      const byte = this.u8()
      value |= BigInt(byte & 0x7f) << BigInt(7 * index)
      if (byte < 0x80) return BigInt.asIntN(64, value)
    }
    throw new ProtocolError('bad-varint', `a VarLong is longer than ${MAX_VARLONG_BYTES} bytes`)
  }

  /** `length` defaults to a VarInt that precedes the bytes. */
  byteArray(maxLength: number, length = this.varInt()): Buffer {
    if (length < 0 || length > maxLength) {
      throw new ProtocolError('bad-length', `a field of ${length} bytes, where at most ${maxLength} fit`)
    }
    return this.take(length)
  }

  /** `maxLength` counts UTF-16 units, as the game does. */
  string(maxLength = MAX_STRING_LENGTH): string {
    const text = this.byteArray(maxLength * MAX_BYTES_PER_UTF16_UNIT).toString('utf8')
    if (text.length > maxLength) throw stringTooLong(text, maxLength)
    return text
  }

  uuid(): string {
    return dashedUuid(this.take(16).toString('hex'))
  }

  /** A block position as it is packed from 1.14 on. */
  position(): Vector {
    const high = this.i32()
    const low = this.i32()
    return { x: high >> 6, y: (low << 20) >> 20, z: ((high << 26) | (low >>> 6)) >> 6 }
  }

  /** In degrees, from 0 to below 360. */
  angle(): number {
    return this.u8() * DEGREES_PER_STEP
  }

  /** Bit n of the result is bit n of the set. Without a `size` in bits, the set is a counted list of longs. */
  bitSet(size?: number): bigint {
    const bytes = Buffer.from(this.take(size === undefined ? this.varInt() * 8 : Math.ceil(size / 8)))
    if (size === undefined) bytes.swap64()
    return BigInt(`0x0${bytes.reverse().toString('hex')}`)
  }

  properties(): ProfileProperty[] {
    const properties: ProfileProperty[] = []
    for (let left = this.varInt(); left > 0; left--) {
      const property = { name: this.string(), value: this.string() }
      properties.push(this.bool() ? { ...property, signature: this.string() } : property)
    }
    return properties
  }

  /** A tag without a name, as from 1.20.2 on. */
  nbt(): Tag {
    return readTag(this)
  }

  expectEnd(): void {
    if (this.remaining > 0) {
      throw new ProtocolError('trailing-bytes', `${this.remaining} bytes follow the packet's last field`)
    }
  }
}

export class WireWriter extends ByteWriter {
  /** @internal */
  static packet(id: number): WireWriter {
    return new WireWriter().varInt(id)
  }

  bool(value: boolean): this {
    return this.u8(value ? 1 : 0)
  }

  varInt(value: number): this {
    let rest = value >>> 0
    for (; rest >= 0x80; rest >>>= 7) this.u8((rest & 0x7f) | 0x80)
    return this.u8(rest)
  }

  varLong(value: bigint): this {
    let rest = BigInt.asUintN(64, value)
    for (; rest >= 0x80n; rest >>= 7n) this.u8(Number(rest & 0x7fn) | 0x80)
    return this.u8(Number(rest))
  }

  byteArray(bytes: Uint8Array): this {
    return this.varInt(bytes.length).raw(bytes)
  }

  string(text: string, maxLength = Number.POSITIVE_INFINITY): this {
    if (text.length > maxLength) throw stringTooLong(text, maxLength)
    return this.byteArray(Buffer.from(text, 'utf8'))
  }

  uuid(uuid: string): this {
    if (!UUID.test(uuid)) throw new TypeError(`expected a UUID, not '${String(uuid).slice(0, 40)}'`)
    return this.raw(Buffer.from(uuid.replaceAll('-', ''), 'hex'))
  }

  position({ x, y, z }: Vector): this {
    return this.i32((x << 6) | ((z >> 20) & 0x3f)).i32((z << 12) | (y & 0xfff))
  }

  angle(degrees: number): this {
    return this.u8(Math.floor(degrees / DEGREES_PER_STEP) & 0xff)
  }

  bitSet(bits: bigint, size?: number): this {
    if (bits < 0n || (size !== undefined && bits >> BigInt(size) > 0n)) {
      throw new RangeError(`${bits} does not fit the bit set`)
    }
    const digits = bits === 0n ? '' : bits.toString(16)
    const length = size === undefined ? Math.ceil(digits.length / 16) * 8 : Math.ceil(size / 8)
    const bytes = Buffer.from(digits.padStart(length * 2, '0'), 'hex').reverse()
    return size === undefined ? this.varInt(length / 8).raw(bytes.swap64()) : this.raw(bytes)
  }

  properties(properties: readonly ProfileProperty[]): this {
    this.varInt(properties.length)
    for (const { name, value, signature } of properties) {
      this.string(name)
        .string(value)
        .bool(signature !== undefined)
      if (signature !== undefined) this.string(signature)
    }
    return this
  }

  nbt(tag: Tag): this {
    writeTag(this, tag)
    return this
  }
}

export function dashedUuid(hex: string): string {
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}

export function varIntTooLong(): ProtocolError {
  return new ProtocolError('bad-varint', `a VarInt is longer than ${MAX_VARINT_BYTES} bytes`)
}

function stringTooLong(text: string, maxLength: number): ProtocolError {
  return new ProtocolError('bad-length', `${text.length} characters, where at most ${maxLength} fit`)
}
