// Java's modified UTF-8: NUL takes two bytes, and each half of a surrogate pair is encoded on its own.
import type { ByteReader } from '../codec/byte-reader.ts'
import type { ByteWriter } from '../codec/byte-writer.ts'
import { RussetError } from '../codec/errors.ts'
import { badTag } from './tags.ts'

const MAX_STRING_BYTES = 0xffff

export function readString(reader: ByteReader): string {
  return decodeString(reader.bytes, reader.skip(reader.u16()), reader.offset)
}

export function decodeString(bytes: Buffer, start: number, end: number): string {
  for (let at = start; at < end; at++) if (bytes[at]! > 0x7f) return decodeBeyondAscii(bytes, start, end)
  return bytes.toString('latin1', start, end)
}

export function writeString(writer: ByteWriter, text: string): void {
  const start = writer.reserve(2 + text.length * 3) + 2
  const { bytes } = writer
  let at = start
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i)
    if (unit > 0 && unit < 0x80) {
      bytes[at++] = unit
      continue
    }
    if (unit < 0x800) bytes[at++] = 0xc0 | (unit >> 6)
    else {
      bytes[at++] = 0xe0 | (unit >> 12)
      bytes[at++] = 0x80 | ((unit >> 6) & 0x3f)
    }
    bytes[at++] = 0x80 | (unit & 0x3f)
  }
  checkStringBytes(at - start)
  bytes[start - 2] = (at - start) >> 8
  bytes[start - 1] = at - start
  writer.length = at
}

export function checkStringBytes(length: number): void {
  if (length > MAX_STRING_BYTES)
    throw badTag(`a string takes ${length} bytes; NBT allows ${MAX_STRING_BYTES}`)
}

function decodeBeyondAscii(bytes: Buffer, start: number, end: number): string {
  let text = ''
  for (let at = start; at < end; ) {
    const lead = bytes[at++]!
    if (lead > 0x7f && (lead < 0xc0 || lead > 0xef)) throw malformed(at - 1)
    const following = lead < 0x80 ? 0 : lead < 0xe0 ? 1 : 2
    let unit = following === 0 ? lead : lead & (0x3f >> following)
    for (const last = at + following; at < last; at++) {
      if (at >= end || (bytes[at]! & 0xc0) !== 0x80) throw malformed(at)
      unit = (unit << 6) | (bytes[at]! & 0x3f)
    }
    text += String.fromCharCode(unit)
  }
  return text
}

function malformed(at: number): RussetError {
  return new RussetError('bad-nbt', 'a string is not valid modified UTF-8', { place: `byte ${at}` })
}
