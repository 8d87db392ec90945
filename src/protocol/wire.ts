import { ByteReader } from '../codec/byte-reader.ts'
import { ByteWriter } from '../codec/byte-writer.ts'
import { ProtocolError } from './errors.ts'

export const MAX_STRING_LENGTH = 32_767
export const MAX_VARINT_BYTES = 5
const MAX_BYTES_PER_UTF16_UNIT = 3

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
    if (text.length > maxLength) {
      throw new ProtocolError('bad-length', `${text.length} characters, where at most ${maxLength} fit`)
    }
    return text
  }

  uuid(): string {
    return dashedUuid(this.take(16).toString('hex'))
  }

  expectEnd(): void {
    if (this.remaining > 0) {
      throw new ProtocolError('trailing-bytes', `${this.remaining} bytes follow the packet's last field`)
    }
  }
}

export class WireWriter extends ByteWriter {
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

  byteArray(bytes: Uint8Array): this {
    return this.varInt(bytes.length).raw(bytes)
  }

  string(text: string): this {
    return this.byteArray(Buffer.from(text, 'utf8'))
  }

  uuid(uuid: string): this {
    return this.raw(Buffer.from(uuid.replaceAll('-', ''), 'hex'))
  }
}

export function dashedUuid(hex: string): string {
  return hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}

export function varIntTooLong(): ProtocolError {
  return new ProtocolError('bad-varint', `a VarInt is longer than ${MAX_VARINT_BYTES} bytes`)
}
