// The plans for all thresholds at once. A higher threshold never keeps more, so one number for each chunk says it.
import { type Position, REGION_WIDTH, SLOTS, slotOf } from '../region/coordinates.ts'
import type { Area } from '../world/chunk-summary.ts'
import type { Landmarks } from './landmarks.ts'
import { inTurns, plan, structureAt } from './plan.ts'
import { CHUNK_FIELDS, type RegionFacts, regionKey, SLOT_MASK, STRUCTURE_FIELDS } from './region-facts.ts'
import { MAX_TICKS, type PeelRules } from './rules.ts'
import type { DimensionScan } from './scan.ts'
import { type QueryAnswers, REMOVE } from './verdicts.ts'

export const NO_CHUNK = -1
export const ALWAYS_STAYS = -2

/** By `regionKey`, and then by slot. */
type Grid = Map<string, Int32Array>

/**
 * For each chunk the least threshold at which it goes. What the real plan keeps at the highest threshold always
 * stays. Below that, all that changes is which chunks are inhabited, and with them their margins and structures.
 */
export async function leastThresholds(
  scan: Pick<DimensionScan, 'facts' | 'failures'>,
  landmarks: Landmarks,
  rules: PeelRules,
  answers: QueryAnswers | undefined,
): Promise<Grid> {
  const { facts } = scan
  const verdicts = await plan(scan, landmarks, { ...rules, minInhabited: MAX_TICKS - 1 }, answers)
  const counters: Grid = new Map()
  await inTurns(facts, (region) => counters.set(regionKey(region.region), countersOf(region, answers)))
  const least: Grid = new Map()
  await inTurns(facts, ({ region }) => {
    const highest = highestWithin(rules.margin, region, counters)
    const slots = verdicts.of(region)
    for (let slot = 0; slot < SLOTS; slot++)
      if (slots[slot] !== REMOVE) highest[slot] = slots[slot] ? ALWAYS_STAYS : NO_CHUNK
    least.set(regionKey(region), highest)
  })
  if (rules.keepStructures) await followStructures(facts, least)
  return least
}

function countersOf({ region, chunks }: RegionFacts, answers: QueryAnswers | undefined): Int32Array {
  const counters = new Int32Array(SLOTS)
  const isLifted = answers?.(region).isLifted
  for (let at = 0; at < chunks.length; at += CHUNK_FIELDS) {
    const slot = chunks[at]! & SLOT_MASK
    if (!isLifted?.(slot)) counters[slot] = chunks[at + 1]!
  }
  return counters
}

/** The highest counter in the square around each slot: first along the rows of each region near, then across. */
function highestWithin(margin: number, region: Position, counters: Grid): Int32Array {
  const highest = new Int32Array(SLOTS)
  const reach = Math.ceil(margin / REGION_WIDTH)
  const last = REGION_WIDTH - 1
  for (let dz = -reach; dz <= reach; dz++) {
    const inRows = new Int32Array(SLOTS)
    for (let dx = -reach; dx <= reach; dx++) {
      const near = counters.get(regionKey({ x: region.x + dx, z: region.z + dz }))
      for (let slot = 0; near && slot < SLOTS; slot++) {
        if (near[slot]! <= 0) continue
        const [row, x] = [slot & ~last, (slot & last) + dx * REGION_WIDTH]
        for (let to = row + Math.max(x - margin, 0); to <= row + Math.min(x + margin, last); to++)
          inRows[to] = Math.max(inRows[to]!, near[slot]!)
      }
    }
    for (let slot = 0; slot < SLOTS; slot++) {
      if (inRows[slot] === 0) continue
      const z = (slot >> 5) + dz * REGION_WIDTH
      for (let row = Math.max(z - margin, 0); row <= Math.min(z + margin, last); row++) {
        const to = slotOf(slot, row)
        highest[to] = Math.max(highest[to]!, inRows[slot]!)
      }
    }
  }
  return highest
}

/** A structure stays as long as its start does, which may lie in another structure. */
async function followStructures(facts: RegionFacts[], least: Grid): Promise<void> {
  const passedOn = facts.map(({ structures }) => new Int32Array(structures.length / STRUCTURE_FIELDS))
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false
    await inTurns(facts, ({ region, structures }, index) => {
      const slots = least.get(regionKey(region))!
      const passed = passedOn[index]!
      for (let row = 0, at = 0; row < passed.length; row++, at += STRUCTURE_FIELDS) {
        const threshold = slots[structures[at]!]!
        if (threshold <= passed[row]!) continue
        raise(least, structureAt(region, structures, at), threshold)
        passed[row] = threshold
        hasGrown = true
      }
    })
  }
}

function raise(least: Grid, { minX, minZ, maxX, maxZ }: Area, threshold: number): void {
  for (let z = minZ; z <= maxZ; z++) {
    let slots: Int32Array | undefined
    for (let x = minX; x <= maxX; x++) {
      if (x === minX || x % REGION_WIDTH === 0) slots = least.get(regionKey({ x: x >> 5, z: z >> 5 }))
      const slot = slotOf(x, z)
      if (slots && slots[slot]! >= 0) slots[slot] = Math.max(slots[slot]!, threshold)
    }
  }
}
