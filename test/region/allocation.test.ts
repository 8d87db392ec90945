import { createHash } from 'node:crypto'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { externalFileName } from '../../src/region/coordinates.ts'
import { RegionFile } from '../../src/region/region-file.ts'
import { MAX_INLINE_PAYLOAD, RegionImage } from '../../src/region/region-image.ts'
import { MemoryStorage } from '../../src/region/storage.ts'
import { asStored } from '../../src/region/stored-chunk.ts'
import { regionFiles } from '../support/regions.ts'

const ORIGIN = { x: 0, z: 0 }
const SLOTS = [0, 1, 2, 31, 32, 1023]
const NOISE = createHash('shake128', { outputLength: 1_100_000 }).update('').digest()

const small = fc.oneof(fc.nat(20_000), fc.constantFrom(4090, 4091, 4092, 8187, 8188))
const large = fc.constantFrom(MAX_INLINE_PAYLOAD, MAX_INLINE_PAYLOAD + 1, 1_090_000)
const chunksOf = (lengths) =>
  fc
    .tuple(lengths, fc.nat(999), fc.constantFrom(2, 4), fc.nat())
    .map(([length, from, compression, time]) =>
      asStored({ compression, payload: NOISE.subarray(from, from + length) }, time),
    )
const stepsOf = (lengths, maxLength) =>
  fc.array(fc.tuple(fc.constantFrom(...SLOTS), fc.option(chunksOf(lengths), { freq: 4 })), {
    maxLength,
    size: 'max',
  })

function apply(file, [slot, chunk]) {
  if (chunk) file.write(slot, chunk)
  else if (file.has(slot)) file.remove(slot)
}

/** Through the peeler's reader, which does not share the writer's idea of where things are. */
function imageOf(storage) {
  return new RegionImage(storage.read(0, storage.size()), (slot) =>
    storage.readExternal(externalFileName(ORIGIN, slot)),
  )
}

function isSame(a, b) {
  return a && b ? a.compression === b.compression && a.payload.equals(b.payload) : !a && !b
}

test('any series of writes holds what a map would, in the first gap that fits', () => {
  const lengths = fc.oneof({ arbitrary: small, weight: 40 }, { arbitrary: large, weight: 1 })
  const property = fc.property(stepsOf(lengths, 30), (steps) => {
    const externals = new Map()
    const file = new RegionFile(new MemoryStorage(Buffer.alloc(0), externals), ORIGIN)
    const model = new Map()
    for (const [slot, chunk] of steps) {
      const before = imageOf(file.storage)
      apply(file, [slot, chunk])
      if (chunk) model.set(slot, chunk)
      else model.delete(slot)
      const image = imageOf(file.storage)
      expect([image.isDamaged(), image.bytes.length % 4096]).toEqual([false, 0])
      expect(SLOTS.filter((each) => !isSame(image.chunk(each), model.get(each)))).toEqual([])
      expect(SLOTS.map((each) => image.timestamp(each))).toEqual(
        SLOTS.map((each) => model.get(each)?.timestamp ?? 0),
      )
      expect(externals.size).toBe([...model.values()].filter(({ isExternal }) => isExternal).length)
      if (chunk && !chunk.isExternal)
        expect(image.firstSector(slot)).toBe(firstGap(before, image.statedCount(slot)))
    }
  })
  fc.assert(property, { seed: 7, numRuns: 60 })
})

function firstGap(image, count) {
  const map = Array(image.sectorCount + count + 2)
    .fill('.')
    .fill('#', 0, 2)
  for (const slot of image.slots()) map.fill('#', image.firstSector(slot), image.endSector(slot))
  return map.join('').indexOf('.'.repeat(count))
}

/**
 * Calls `check` with what a power cut could leave at each step: a part of the write that is under way, with or
 * without the writes since the last flush. Four bytes in one disk sector change as one.
 */
function cutOffStorage(check) {
  const externals = new Map()
  const storage = new MemoryStorage(Buffer.alloc(0), externals)
  let flushed = Buffer.alloc(0)
  const now = () => storage.read(0, storage.size())
  const write = storage.write.bind(storage)
  storage.flush = () => {
    flushed = now()
  }
  storage.write = (start, bytes) => {
    for (const length of bytes.length === 4 ? [4] : [2, bytes.length >> 1, bytes.length]) {
      for (const base of [flushed, now()]) {
        const left = new MemoryStorage(base, externals)
        left.write(start, bytes.subarray(0, length))
        check(imageOf(left))
      }
    }
    write(start, bytes)
  }
  for (const name of ['writeExternal', 'removeExternal']) {
    const change = storage[name].bind(storage)
    storage[name] = (...args) => {
      change(...args)
      check(imageOf(new MemoryStorage(flushed, externals)))
    }
  }
  return storage
}

function expectOldOrNew(steps) {
  const model = new Map()
  let current
  const storage = cutOffStorage((image) => {
    const allowed = (slot) => [model.get(slot), ...(slot === current[0] ? [current[1]] : [])]
    expect(SLOTS.filter((slot) => !allowed(slot).some((chunk) => isSame(image.chunk(slot), chunk)))).toEqual(
      [],
    )
  })
  for (current of steps) {
    apply(new RegionFile(storage, ORIGIN), current)
    model.set(...current)
  }
}

test('a write that is cut off leaves the old chunk or the new, and all the others', () => {
  fc.assert(fc.property(stepsOf(small, 16), expectOldOrNew), { seed: 7, numRuns: 40 })
})

test('so does one to, from or between external files, even with another compression', () => {
  const chunk = (compression, from, length) =>
    asStored({ compression, payload: NOISE.subarray(from, from + length) })
  const huge = MAX_INLINE_PAYLOAD + 1
  const series = [
    chunk(2, 0, 9),
    chunk(2, 1, huge),
    chunk(2, 2, huge),
    chunk(4, 3, huge),
    chunk(2, 4, 9),
    chunk(1, 5, huge),
    null,
  ]
  expectOldOrNew(series.map((each) => [1, each]))
})

test('whatever a damaged header says, a write changes no byte of the old data and shares no sector', () => {
  const chunks = [3, 4, 5, 6].map((x) => ({ x, z: 0, payload: NOISE.subarray(x, x * 2000) }))
  const whole = regionFiles('.', chunks)['./r.0.0.mca']
  const damage = fc.tuple(
    fc.constantFrom(3, 4, 5, 6),
    fc.nat(20),
    fc.constantFrom(0, 1, 2, 9, 255),
    fc.nat(9000),
  )
  const property = fc.property(damage, chunksOf(small), ([slot, first, count, cut], chunk) => {
    const bytes = Buffer.from(whole.subarray(0, whole.length - cut))
    bytes.writeUInt32BE(first * 256 + count, slot * 4)
    const before = new RegionImage(bytes, () => undefined)
    fc.pre(before.isDamaged())
    const file = new RegionFile(new MemoryStorage(bytes, new Map()), ORIGIN)
    file.write(0, chunk)
    const after = imageOf(file.storage)
    expect(after.bytes.subarray(8192, bytes.length).equals(bytes.subarray(8192))).toBe(true)
    expect([isSame(after.chunk(0), chunk), after.overlaps(0)]).toEqual([true, false])
    const [start, end] = [after.firstSector(0), after.endSector(0)]
    expect(count > 0 && first < end && start < first + count).toBe(false)
  })
  fc.assert(property, { seed: 7, numRuns: 200 })
})

test("the sectors of Spigot's large chunk are taken beyond the 255 that it states", () => {
  const payload = NOISE.subarray(0, 1_090_000)
  const bytes = regionFiles('.', [{ x: 1, z: 0, payload }])['./r.0.0.mca']
  const file = new RegionFile(new MemoryStorage(bytes, new Map()), ORIGIN)
  file.write(0, asStored({ compression: 2, payload: Buffer.from('new') }))
  expect(file.read(1).payload.equals(payload)).toBe(true)
})
