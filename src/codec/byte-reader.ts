import { endianness } from 'node:os'
import { RussetError } from './errors.ts'

export const HOST_IS_LITTLE_ENDIAN = endianness() === 'LE'

/** Reads big-endian values in turn. Reading past the end throws `truncated`. */
export class ByteReader {
  /** @internal */
  readonly bytes: Buffer
  /** @internal */
  offset: number

  constructor(bytes: Uint8Array, offset = 0) {
    this.bytes = asBuffer(bytes)
    this.offset = offset
  }

  get remaining(): number {
    return this.bytes.length - this.offset
  }

  u8(): number {
    return this.bytes[this.skip(1)]!
  }

  i8(): number {
    return (this.u8() << 24) >> 24
  }

  u16(): number {
    const at = this.skip(2)
    return (this.bytes[at]! << 8) | this.bytes[at + 1]!
  }

  i16(): number {
    return (this.u16() << 16) >> 16
  }

  i32(): number {
    return int32At(this.bytes, this.skip(4))
  }

  u32(): number {
    return this.i32() >>> 0
  }

  i64(): bigint {
    return this.bytes.readBigInt64BE(this.skip(8))
  }

  f32(): number {
    return this.bytes.readFloatBE(this.skip(4))
  }

  f64(): number {
    return this.bytes.readDoubleBE(this.skip(8))
  }

  /** The next bytes as a view, not a copy. */
  take(length: number): Buffer {
    return this.bytes.subarray(this.skip(length), this.offset)
  }

  /** @internal Moves on by `length` bytes and returns where they start. */
  skip(length: number): number {
    const start = this.offset
    if (!(length >= 0 && length <= this.bytes.length - start)) throw truncated(length, this.bytes, start)
    this.offset = start + length
    return start
  }
}

export function truncated(needed: number, bytes: Uint8Array, at: number): RussetError {
  const reason = `${needed} bytes are needed but ${bytes.length - at} remain`
  return new RussetError('truncated', reason, { place: `byte ${at}` })
}

/** The same memory as a Buffer. */
export function asBuffer(bytes: ArrayBufferView): Buffer {
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
}

/** Unchecked, for callers that have made sure of the four bytes. */
export function int32At(bytes: Uint8Array, at: number): number {
  return (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!
}
