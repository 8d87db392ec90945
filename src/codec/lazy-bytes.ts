import { asBuffer } from './byte-reader.ts'
import { RussetError } from './errors.ts'

/** The most that any stream may decompress to. */
export const MAX_DECOMPRESSED_BYTES = 512 * 1024 * 1024

/** Bytes that are produced only as far as somebody asks. */
export interface LazyBytes {
  /** May be replaced by `fill`. Only the first `length` bytes are meaningful. */
  readonly output: Buffer
  readonly length: number
  /** Produces at least `length` bytes in all. False if the data ends first. */
  fill(length: number): boolean
}

export function readyBytes(bytes: Uint8Array): LazyBytes {
  return { output: asBuffer(bytes), length: bytes.length, fill: (length) => length <= bytes.length }
}

/** A larger buffer with the first `used` bytes of `output` and room for `needed` in all. */
export function grownOutput(output: Buffer, used: number, needed: number): Buffer<ArrayBuffer> {
  if (needed > MAX_DECOMPRESSED_BYTES) {
    throw new RussetError('too-large', `the data decompresses to over ${MAX_DECOMPRESSED_BYTES} bytes`)
  }
  const larger = Buffer.allocUnsafeSlow(Math.min(Math.max(needed, output.length * 2), MAX_DECOMPRESSED_BYTES))
  output.copy(larger, 0, 0, used)
  return larger
}
