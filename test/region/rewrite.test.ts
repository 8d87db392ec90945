import fc from 'fast-check'
import { expect, test } from 'vitest'
import { RegionImage } from '../../src/region/region-image.ts'
import { rewriteRegion, verifyRewrite } from '../../src/region/rewrite.ts'
import { regionFiles } from '../support/regions.ts'

const imageOf = (bytes) => new RegionImage(bytes, () => Buffer.alloc(0))
const regionOf = (...payloads) =>
  regionFiles(
    'r',
    payloads.map((payload, x) => ({ x, z: 0, payload: Buffer.from(payload), savedAt: 7 })),
  )['r/r.0.0.mca']
const removing = (...slots) => new Map(slots.map((slot) => [slot, null]))

test('a new chunk is laid out as the game expects', () => {
  const chunk = { compression: 2, payload: Buffer.from('abc'), isExternal: false, timestamp: 7 }
  const { bytes } = rewriteRegion(
    imageOf(Buffer.alloc(0)),
    new Map([
      [1, chunk],
      [2, { ...chunk, isExternal: true }],
    ]),
  )
  const expected = Buffer.alloc(4 * 4096)
  expected.write('0000020100000301', 4, 'hex')
  expected.write('0000000700000007', 4100, 'hex')
  expected.write('0000000402616263', 8192, 'hex')
  expected.write('0000000182', 12288, 'hex')
  expect(bytes.equals(expected)).toBe(true)
})

test.each([
  [0x00000101, 'inside the header'],
  [0x00006301, 'location is past the end'],
  [0x00000200, 'longer than its sectors'],
])('the location %i is damage', (location, message) => {
  const bytes = regionOf('a')
  bytes.writeUInt32BE(location)
  expect(() => imageOf(bytes).chunk(0)).toThrow(message)
})

test('sectors that a damaged header has lost track of are carried over', () => {
  const bytes = regionOf('unused', 'a build', 'kept')
  bytes.writeUInt32BE(0x00009901, 4)
  const result = rewriteRegion(imageOf(bytes), removing(0)).bytes
  expect([result.includes('unused'), result.includes('a build')]).toEqual([false, true])
})

test('two slots that point at one sector are both suspect', () => {
  const bytes = regionOf('a', 'b', 'c')
  bytes.copy(bytes, 4, 0, 4)
  expect([0, 1, 2].map((slot) => imageOf(bytes).overlaps(slot))).toEqual([true, true, false])
})

test('verification notices a changed byte, timestamp or slot', () => {
  const original = imageOf(regionOf('gone', 'kept'))
  for (const at of [3, 7, 4096 + 7, 8192 + 6]) {
    const { bytes } = rewriteRegion(original, removing(0))
    bytes[at] ^= 1
    expect(() => verifyRewrite(original, removing(0), imageOf(bytes))).toThrow(/of the new file is wrong/)
  }
})

test('whatever damage a file has, chunks that were readable and are not removed stay the same', () => {
  const payloads = fc.array(
    fc.nat(9000).map((length) => Buffer.alloc(length, length)),
    { minLength: 2, maxLength: 8 },
  )
  const damage = fc.array(
    fc.tuple(
      fc.oneof(
        fc.nat(31),
        fc.nat(12).map((sector) => sector * 4096 + 2),
      ),
      fc.nat(20),
    ),
    { maxLength: 3 },
  )
  fc.assert(
    fc.property(payloads, damage, fc.nat(5000), fc.uniqueArray(fc.nat(7)), (chunks, flips, cut, removed) => {
      const whole = regionOf(...chunks)
      for (const [at, value] of flips) whole[at] = value
      const original = imageOf(whole.subarray(0, whole.length - cut))
      const result = imageOf(rewriteRegion(original, removing(...removed)).bytes)
      const kept = original.slots().filter((slot) => !removed.includes(slot))
      expect(result.slots()).toEqual(kept)
      for (const slot of kept.filter((slot) => !original.damageAt(slot))) {
        expect(result.entry(slot).equals(original.entry(slot))).toBe(true)
      }
    }),
    { seed: 1, numRuns: 2000 },
  )
})

test("a new chunk goes behind all sectors that a kept one's count claims", () => {
  const bytes = regionOf('kept')
  bytes[3] = 3
  const chunk = { compression: 2, payload: Buffer.from('new'), isExternal: false, timestamp: 7 }
  const result = rewriteRegion(imageOf(bytes), new Map([[1, chunk]]), (length) =>
    Buffer.alloc(length, 1),
  ).bytes
  expect(result.toString('hex', 0, 8)).toBe('0000020300000501')
  expect(result.subarray(3 * 4096, 5 * 4096).equals(Buffer.alloc(8192))).toBe(true)
})

test('the spare sector that Spigot claims behind a chunk of exactly 256 stays free', () => {
  const payload = Buffer.alloc(256 * 4096 - 5, 1)
  const large = { compression: 2, payload, isExternal: false, timestamp: 7 }
  const edits = new Map([0, 1].map((slot) => [slot, large]))
  const first = imageOf(rewriteRegion(imageOf(Buffer.alloc(0)), edits).bytes)
  const second = imageOf(rewriteRegion(first, removing(2)).bytes)
  expect([first.firstSector(1), second.firstSector(1)]).toEqual([259, 259])
})
