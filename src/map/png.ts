// Writes a PNG a band of rows at a time. An encoder that takes the picture whole needs three times its memory.
import { constants, crc32, deflateRawSync } from 'node:zlib'
import type { Pixels } from './picture.ts'

const SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex')
/** 8 bits for each of red, green, blue and alpha, deflated and not interlaced. */
const PIXEL_FORMAT = [8, 6, 0, 0, 0]
const ZLIB_HEADER = Buffer.of(0x78, 0x5e)
const DEFLATE_LEVEL = 3
const BAND_BYTES = 1 << 20
const ADLER_MODULUS = 65_521

/** The file, in parts. */
export function* pngOf({ width, height, data }: Pixels): Generator<Buffer> {
  yield SIGNATURE
  yield chunkOf('IHDR', uint32(width), uint32(height), Buffer.from(PIXEL_FORMAT))
  // Each row starts with a zero, for no filter.
  const stride = 1 + width * 4
  const rows = Math.min(Math.ceil(BAND_BYTES / stride), height)
  const band = Buffer.alloc(rows * stride)
  let checksum = 1
  for (let top = 0; top < height; top += rows) {
    const count = Math.min(rows, height - top)
    for (let row = 0; row < count; row++) {
      band.set(data.subarray((top + row) * width * 4, (top + row + 1) * width * 4), row * stride + 1)
      checksum = adler32(band.subarray(row * stride, (row + 1) * stride), checksum)
    }
    // Flushed and not finished, the bands join up into one deflate stream.
    const isLast = top + count === height
    const finishFlush = isLast ? constants.Z_FINISH : constants.Z_SYNC_FLUSH
    const packed = deflateRawSync(band.subarray(0, count * stride), { level: DEFLATE_LEVEL, finishFlush })
    yield chunkOf('IDAT', ...(top === 0 ? [ZLIB_HEADER] : []), packed, ...(isLast ? [uint32(checksum)] : []))
  }
  yield chunkOf('IEND')
}

function chunkOf(type: string, ...parts: Buffer[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts])
  return Buffer.concat([uint32(body.length - type.length), body, uint32(crc32(body))])
}

/** The sums over one row are far too small to lose precision. */
function adler32(row: Buffer, previous: number): number {
  let low = previous & 0xffff
  let high = previous >>> 16
  for (let at = 0; at < row.length; at++) {
    low += row[at]!
    high += low
  }
  return (high % ADLER_MODULUS) * 0x10000 + (low % ADLER_MODULUS)
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(value)
  return bytes
}
