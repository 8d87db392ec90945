import { type Position, REGION_WIDTH, SLOTS, slotOf } from '../region/coordinates.ts'
import type { Area } from '../world/chunk-summary.ts'
import { regionKey } from './region-facts.ts'

/** Why a chunk stays. One that has several reasons counts under the first. */
export const KEEP_REASONS = [
  'unreadable',
  'no-counter',
  'inhabited',
  'protected',
  'forced',
  'recent',
  'oversized',
  'query',
  'query-unknown',
  'margin',
  'spawn',
  'player',
  'portal',
  'end-island',
  'entity',
  'structure',
] as const
export type KeepReason = (typeof KEEP_REASONS)[number]

/** What the peeler's queries say about the slots of a region. */
export type QueryAnswers = (region: Position) => {
  /** Whether the chunk may go although it is above the threshold. */
  isLifted(slot: number): boolean
  isKept(slot: number): boolean | undefined
}

const ABSENT = 0
export const REMOVE = 1
const FIRST_REASON = 2

export function verdictFor(reason: KeepReason): number {
  return KEEP_REASONS.indexOf(reason) + FIRST_REASON
}

export function reasonFor(verdict: number): KeepReason | undefined {
  return KEEP_REASONS[verdict - FIRST_REASON]
}

/** A verdict for each chunk of a dimension. A verdict only ever changes from `REMOVE` to a reason to stay. */
export class Verdicts {
  /** By `regionKey`: the slots above the threshold that a query has let go. */
  readonly lifted = new Map<string, number[]>()
  readonly #regions = new Map<string, { region: Position; slots: Uint8Array }>()

  /** By slot. The first call for a region adds it, with every chunk absent. */
  of(region: Position): Uint8Array {
    const key = regionKey(region)
    if (!this.#regions.has(key)) this.#regions.set(key, { region, slots: new Uint8Array(SLOTS) })
    return this.#regions.get(key)!.slots
  }

  regions(): { region: Position; slots: Uint8Array }[] {
    return [...this.#regions.values()]
  }

  at(x: number, z: number): number {
    return this.#regions.get(regionKey({ x: x >> 5, z: z >> 5 }))?.slots[slotOf(x, z)] ?? ABSENT
  }

  keep(area: Area, reason: KeepReason): void {
    const verdict = verdictFor(reason)
    for (const { region, slots } of this.#regionsNear(area)) {
      const left = region.x * REGION_WIDTH
      const top = region.z * REGION_WIDTH
      const lastX = Math.min(area.maxX - left, REGION_WIDTH - 1)
      const lastZ = Math.min(area.maxZ - top, REGION_WIDTH - 1)
      for (let z = Math.max(area.minZ - top, 0); z <= lastZ; z++) {
        for (let x = Math.max(area.minX - left, 0); x <= lastX; x++) {
          if (slots[slotOf(x, z)] === REMOVE) slots[slotOf(x, z)] = verdict
        }
      }
    }
  }

  #regionsNear(area: Area): Iterable<{ region: Position; slots: Uint8Array }> {
    const [minX, minZ, maxX, maxZ] = [area.minX, area.minZ, area.maxX, area.maxZ].map((chunk) =>
      Math.floor(chunk / REGION_WIDTH),
    ) as [number, number, number, number]
    // An area can be endless, or so far out that counting up to it never ends.
    const isSmall = (maxX - minX + 1) * (maxZ - minZ + 1) < this.#regions.size
    if (!isSmall || Math.max(-minX, -minZ, maxX, maxZ) > 2 ** 31) return this.#regions.values()
    const found = []
    for (let x = minX; x <= maxX; x++) {
      for (let z = minZ; z <= maxZ; z++) found.push(this.#regions.get(regionKey({ x, z })))
    }
    return found.filter((entry) => entry !== undefined)
  }
}

export function around({ x, z }: Position, distance: number): Area {
  return { minX: x - distance, minZ: z - distance, maxX: x + distance, maxZ: z + distance }
}

export function widened({ minX, minZ, maxX, maxZ }: Area, distance: number): Area {
  return { minX: minX - distance, minZ: minZ - distance, maxX: maxX + distance, maxZ: maxZ + distance }
}
