import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { MAX_DECOMPRESSED_BYTES } from '../codec/lazy-bytes.ts'
import { formatBytes } from '../codec/wording.ts'

export const NBT_COMPRESSIONS = ['gzip', 'zlib', 'none'] as const
export type NbtCompression = (typeof NBT_COMPRESSIONS)[number]

export function compressionOf(bytes: Uint8Array): NbtCompression {
  const [first = 0, second = 0] = [bytes[0], bytes[1]]
  if (first === 0x1f && second === 0x8b) return 'gzip'
  // Of zlib's window sizes, only the smallest gives a first byte that is also a tag type.
  const isZlib = first > 0x08 && (first & 0x8f) === 0x08 && ((first << 8) | second) % 31 === 0
  return isZlib ? 'zlib' : 'none'
}

export function decompressNbt(
  bytes: Uint8Array,
  compression = compressionOf(bytes),
  maxBytes = MAX_DECOMPRESSED_BYTES,
): Uint8Array {
  if (compression === 'none') {
    if (bytes.length > maxBytes) throw tooLarge(maxBytes)
    return bytes
  }
  try {
    return (compression === 'gzip' ? gunzipSync : inflateSync)(bytes, { maxOutputLength: maxBytes })
  } catch (cause) {
    if (codeOf(cause) === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(maxBytes)
    throw new RussetError('bad-compression', `the data does not decompress (${messageOf(cause)})`, { cause })
  }
}

export function compressNbt(bytes: Buffer, compression: NbtCompression): Buffer {
  return compression === 'none' ? bytes : (compression === 'gzip' ? gzipSync : deflateSync)(bytes)
}

function tooLarge(maxBytes: number): RussetError {
  return new RussetError('too-large', `there is more than ${formatBytes(maxBytes)} of NBT`)
}
