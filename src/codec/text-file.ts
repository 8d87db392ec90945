import { isUtf8 } from 'node:buffer'
import { asBuffer } from './byte-reader.ts'

/**
 * Decodes a text file as editors save it: UTF-8 or UTF-16 with or without a byte-order mark, and any line
 * ending, which becomes `\n`. Anything else is read as Latin-1, which leaves the ASCII of every legacy code
 * page intact.
 */
export function decodeTextFile(bytes: Uint8Array): string {
  return decode(asBuffer(bytes))
    .replace(/^\uFEFF+/, '')
    .replace(/\r+\n|\r/g, '\n')
}

/** For YAML and JSON, which a server always reads as UTF-8: a stray byte of Latin-1 spoils only its own word. */
export function decodeMostlyUtf8(bytes: Uint8Array): string {
  const text = decodeTextFile(bytes)
  if (!isLegacyEncoded(bytes)) return text
  return text
    .replace(/[\x80-\xff]+/g, (letters) => {
      const run = Buffer.from(letters, 'latin1')
      return isUtf8(run) ? run.toString() : letters
    })
    .replace(/^\uFEFF+/, '')
}

/** Whether `decodeTextFile` had to fall back on Latin-1, so that letters beyond ASCII may be wrong. */
export function isLegacyEncoded(bytes: Uint8Array): boolean {
  return utf16ByteOrder(bytes) === undefined && !isUtf8(bytes)
}

/** A file's text with its mark and line ends, and what turns that text, or one with ASCII added, into bytes again. */
export function openTextFile(bytes: Buffer): { text: string; encode(text: string): Buffer } {
  const order = utf16ByteOrder(bytes)
  const encoding = order ? 'utf16le' : isUtf8(bytes) ? 'utf8' : 'latin1'
  return {
    text: decode(bytes),
    encode: (text) => (order === 'big' ? Buffer.from(text, encoding).swap16() : Buffer.from(text, encoding)),
  }
}

function decode(bytes: Buffer): string {
  const order = utf16ByteOrder(bytes)
  if (order === undefined) return bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1')
  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1))
  return (order === 'big' ? units.swap16() : units).toString('utf16le')
}

function utf16ByteOrder(bytes: Uint8Array): 'little' | 'big' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'little'
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'big'
  // With no mark, ASCII letters betray UTF-16 by their zero bytes, all on one side.
  const zeros = [0, 0]
  for (let i = 0; i < bytes.length; i++) if (bytes[i] === 0) zeros[i & 1]!++
  const [even, odd] = zeros as [number, number]
  if (odd > bytes.length / 8 && odd > even * 4) return 'little'
  if (even > bytes.length / 8 && even > odd * 4) return 'big'
  return undefined
}
