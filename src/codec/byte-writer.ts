/** Writes big-endian values into a buffer that grows. A value that does not fit its type throws a RangeError. */
export class ByteWriter {
  /** @internal Replaced as it grows, so read it after `reserve`. Only the first `length` bytes are meaningful. */
  bytes: Buffer
  /** @internal */
  length = 0

  constructor(capacity = 256) {
    this.bytes = Buffer.allocUnsafe(capacity)
  }

  u8(value: number): this {
    const at = this.reserve(1)
    this.bytes.writeUInt8(value, at)
    return this
  }

  i8(value: number): this {
    const at = this.reserve(1)
    this.bytes.writeInt8(value, at)
    return this
  }

  u16(value: number): this {
    const at = this.reserve(2)
    this.bytes.writeUInt16BE(value, at)
    return this
  }

  i16(value: number): this {
    const at = this.reserve(2)
    this.bytes.writeInt16BE(value, at)
    return this
  }

  i32(value: number): this {
    const at = this.reserve(4)
    this.bytes.writeInt32BE(value, at)
    return this
  }

  u32(value: number): this {
    const at = this.reserve(4)
    this.bytes.writeUInt32BE(value, at)
    return this
  }

  i64(value: bigint): this {
    const at = this.reserve(8)
    this.bytes.writeBigInt64BE(value, at)
    return this
  }

  f32(value: number): this {
    const at = this.reserve(4)
    this.bytes.writeFloatBE(value, at)
    return this
  }

  f64(value: number): this {
    const at = this.reserve(8)
    this.bytes.writeDoubleBE(value, at)
    return this
  }

  raw(bytes: Uint8Array): this {
    const at = this.reserve(bytes.length)
    this.bytes.set(bytes, at)
    return this
  }

  /** @internal Makes room for `length` bytes, which the caller must fill, and returns where they start. */
  reserve(length: number): number {
    const start = this.length
    this.length += length
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length, this.bytes.length * 2))
      this.bytes.copy(larger, 0, 0, start)
      this.bytes = larger
    }
    return start
  }

  /** What was written, as a view. */
  finish(): Buffer {
    return this.bytes.subarray(0, this.length)
  }
}
