import { constants, deflateSync, gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { Inflater } from '../../src/codec/inflate.ts'

const inflater = new Inflater()

function inflate(stream, format = 'zlib', steps = []) {
  // Surrounded by other bytes, as a chunk is in its region.
  inflater.reset(
    Buffer.concat([Buffer.alloc(3, 0xff), stream, Buffer.alloc(9, 0xff)]),
    3,
    3 + stream.length,
    format,
  )
  for (const step of steps) inflater.fill(inflater.length + step)
  expect(inflater.fill(Number.POSITIVE_INFINITY)).toBe(false)
  return inflater.output.subarray(0, inflater.length)
}

/** Repeats and skewed frequencies, so that there are matches and codes of every length. */
const data = fc
  .array(fc.tuple(fc.uint8Array({ maxLength: 300, size: 'max' }), fc.nat(40)), { maxLength: 30, size: 'max' })
  .map((runs) =>
    Buffer.concat(
      runs.flatMap(([bytes, times]) => Array(times).fill(bytes.map((b) => 255 / (b + 1) + (b % 7 ? 0 : b)))),
    ),
  )

test("zlib's streams come out whole, in steps of any size", () => {
  const options = fc.record({
    level: fc.constantFrom(0, 1, 6, 9),
    memLevel: fc.constantFrom(1, 8),
    strategy: fc.constantFrom(constants.Z_DEFAULT_STRATEGY, constants.Z_FIXED, constants.Z_HUFFMAN_ONLY),
  })
  fc.assert(
    fc.property(data, options, fc.array(fc.nat(5000)), (bytes, options, steps) => {
      expect(inflate(deflateSync(bytes, options), 'zlib', steps).equals(bytes)).toBe(true)
      expect(inflate(gzipSync(bytes, options), 'gzip', steps).equals(bytes)).toBe(true)
    }),
    { seed: 1, numRuns: 150 },
  )
})

test('optional gzip header fields are skipped', () => {
  const header = Buffer.from('1f8b081e000000000003' + '0200aabb' + '6e00' + '6300' + '0000', 'hex')
  expect(inflate(Buffer.concat([header, gzipSync('hello').subarray(10)]), 'gzip').toString()).toBe('hello')
})

test('it stops near the length asked for', () => {
  const stream = deflateSync(Buffer.alloc(1_000_000))
  inflater.reset(stream, 0, stream.length, 'zlib')
  expect(inflater.fill(10)).toBe(true)
  expect(inflater.length).toBeLessThan(10 + 258)
})

test('a stream cut short is refused, whatever follows it in memory', () => {
  const stream = deflateSync(Array.from({ length: 200 }, (_, i) => i * i).join())
  for (let length = 0; length < stream.length - 4; length++) {
    expect(() => inflate(stream.subarray(0, length))).toThrow(/compressed data/)
  }
})

test.each([
  ['789d0300', /no zlib header/],
  ['789c07', /unknown kind of block/],
  ['789c0105000000', /bad stored block/],
  ['789c030200', /match from before its start/],
])('%s is refused', (hex, message) => expect(() => inflate(Buffer.from(hex, 'hex'))).toThrow(message))
