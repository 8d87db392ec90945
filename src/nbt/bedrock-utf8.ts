// Bedrock's strings are ordinary UTF-8, but it also keeps raw bytes in them. As in Python, a byte that is not
// UTF-8 becomes an unpaired surrogate from U+DC80 to U+DCFF, and is written as that byte again.
import { isUtf8 } from 'node:buffer'
import { badTag } from './tags.ts'

const ESCAPE_BASE = 0xdc00

export function decodeBedrockString(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString()
  let text = ''
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at]!
    const char = bytes.subarray(at, at + (lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4))
    const isValid = isUtf8(char)
    text += isValid ? char.toString() : String.fromCharCode(ESCAPE_BASE + lead)
    at += isValid ? char.length : 1
  }
  return text
}

export function encodeBedrockString(text: string): Buffer {
  // Every second part is one unpaired surrogate.
  const parts = text.split(/(\p{Cs})/u)
  if (parts.length === 1) return Buffer.from(text)
  const encode = (part: string, index: number) =>
    Buffer.from(index % 2 === 0 ? part : [part.charCodeAt(0) & 0xff])
  const bytes = Buffer.concat(parts.map(encode))
  if (decodeBedrockString(bytes) !== text) throw badTag('little-endian NBT cannot hold an unpaired surrogate')
  return bytes
}
