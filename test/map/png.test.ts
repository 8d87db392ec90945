import { randomFillSync } from 'node:crypto'
import { inflateSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { pngOf } from '../../src/map/png.ts'
import { pixelsOf } from '../support/pictures.ts'

test.each([
  [1, 1, 1],
  [32_767, 10, 2],
  [301, 900, 2],
])(
  'a picture of %i by %i is read back by fast-png, and zlib accepts its checksum',
  (width, height, bands) => {
    const data = Buffer.alloc(width * height * 4, 255)
    randomFillSync(data, data.length / 2)
    const parts = [...pngOf({ width, height, data })]
    const decoded = pixelsOf(Buffer.concat(parts))
    expect([decoded.width, decoded.height, data.equals(decoded.data)]).toEqual([width, height, true])
    const packed = parts.slice(2, -1).map((chunk) => chunk.subarray(8, -4))
    expect(packed).toHaveLength(bands)
    expect(inflateSync(Buffer.concat(packed))).toHaveLength(data.length + height)
  },
)
