import fc from 'fast-check'
import { expect, test } from 'vitest'
import { plan } from '../../src/peel/plan.ts'
import { FLAG, regionKey } from '../../src/peel/region-facts.ts'
import { DEFAULT_RULES, MAX_TICKS } from '../../src/peel/rules.ts'
import { ALWAYS_STAYS, leastThresholds, NO_CHUNK } from '../../src/peel/thresholds.ts'
import { around, REMOVE } from '../../src/peel/verdicts.ts'
import { chunkAt, slotOf } from '../../src/region/coordinates.ts'

const TICKS = [0, 1, 2, 3, 50, MAX_TICKS]
const rarely = (...values) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 10 }, ...values.map((value) => fc.constant(value)))
/** On both sides of the borders of regions. */
const coordinate = fc.oneof(fc.integer({ min: -4, max: 4 }), fc.integer({ min: 29, max: 34 }))
const place = fc.record({ x: coordinate, z: coordinate })
const anyChunk = fc.record({
  at: place,
  ticks: fc.constantFrom(0, 0, 0, ...TICKS),
  flag: fc.oneof({ arbitrary: fc.constant(0), weight: 8 }, fc.constantFrom(...Object.values(FLAG))),
  isRecent: rarely(true),
  structure: rarely(1, 3, 40),
  query: rarely('lifted', 'kept', 'unknown', 'both'),
})

function factsOf(chunks) {
  const regions = new Map()
  for (const { at, ticks, flag, isRecent, structure } of chunks) {
    const region = { x: at.x >> 5, z: at.z >> 5 }
    if (!regions.has(regionKey(region)))
      regions.set(regionKey(region), { region, chunks: [], structures: [] })
    const facts = regions.get(regionKey(region))
    const counter = flag & (FLAG.unreadable | FLAG.noCounter) ? 0 : ticks
    facts.chunks.push(slotOf(at.x, at.z) | flag, counter, isRecent ? Date.now() / 1000 : 1)
    if (structure) facts.structures.push(slotOf(at.x, at.z), ...Object.values(around(at, structure)))
  }
  return [...regions.values()].map(({ region, chunks, structures }) => ({
    region,
    chunks: Int32Array.from(chunks),
    structures: Int32Array.from(structures),
  }))
}

test("each chunk's least threshold agrees with the planner at every threshold", async () => {
  let raised = 0
  const property = fc.asyncProperty(
    fc.uniqueArray(anyChunk, { selector: ({ at }) => regionKey(at), minLength: 15, maxLength: 60 }),
    fc.record({ margin: fc.constantFrom(0, 1, 2, 2, 33), keepStructures: fc.boolean() }),
    fc.tuple(place, place),
    async (chunks, someRules, [kept, spawn]) => {
      const scan = { facts: factsOf(chunks), failures: [] }
      const rules = { ...DEFAULT_RULES, keepRecent: 60_000, ...someRules }
      const guarded = [{ area: around(spawn, 1), reason: 'spawn' }]
      const landmarks = { protected: rules.margin > 2 ? [] : [around(kept, 0)], forced: [], guarded }
      const queries = new Map(chunks.map(({ at, query }) => [regionKey(at), query]))
      const answers = (region) => {
        const queryAt = (slot) => queries.get(regionKey(chunkAt(region, slot)))
        return {
          isLifted: (slot) => ['lifted', 'both'].includes(queryAt(slot)),
          isKept: (slot) =>
            queryAt(slot) === 'unknown' ? undefined : ['kept', 'both'].includes(queryAt(slot)),
        }
      }
      const least = await leastThresholds(scan, landmarks, rules, answers)
      const leastAt = ({ x, z }) => least.get(regionKey({ x: x >> 5, z: z >> 5 }))[slotOf(x, z)]
      raised += chunks.filter(({ at, ticks }) => leastAt(at) > ticks).length
      const present = [...least.values()].flatMap((slots) => [...slots.filter((value) => value !== NO_CHUNK)])
      expect(present).toHaveLength(chunks.length)
      for (const minInhabited of [0, 1, 2, 3, 49, 50, MAX_TICKS - 1]) {
        const verdicts = await plan(scan, landmarks, { ...rules, minInhabited }, answers)
        expect(chunks.map(({ at }) => leastAt(at) !== ALWAYS_STAYS && leastAt(at) <= minInhabited)).toEqual(
          chunks.map(({ at }) => verdicts.at(at.x, at.z) === REMOVE),
        )
      }
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 60 })
  // Or the guards that depend on the threshold were never at work.
  expect(raised).toBeGreaterThan(10)
})
