import {
  chunkAt,
  type Position,
  REGION_WIDTH,
  regionFileName,
  regionOfFileName,
  SLOTS,
  slotOf,
} from '../region/coordinates.ts'
import type { Area } from '../world/chunk-summary.ts'

/** A bit for each slot of a region. */
export type SlotSet = Uint8Array

/** Places in one dimension, whether or not there are chunks at them. Plain data, which a worker can be sent. */
export interface Selection {
  /** Whether it is everything but what `regions` lists. */
  isInverted: boolean
  /** By the name of the region's file. */
  regions: Map<string, SlotSet>
}

export const ALL_SLOTS = Array.from({ length: SLOTS }, (_, slot) => slot)

export function emptySelection(): Selection {
  return { isInverted: false, regions: new Map() }
}

/** Lists slots of a region: all of them, unless some are given. */
export function addSlots(selection: Selection, region: Position, slots: readonly number[] = ALL_SLOTS): void {
  if (slots.length === 0) return
  const key = regionFileName(region)
  const set = selection.regions.get(key) ?? new Uint8Array(SLOTS / 8)
  for (const slot of slots) set[slot >> 3]! |= 1 << (slot & 7)
  selection.regions.set(key, set)
}

export function addChunk(selection: Selection, { x, z }: Position): void {
  addSlots(selection, { x: x >> 5, z: z >> 5 }, [slotOf(x, z)])
}

/** What is selected in a region, with the inversion applied. */
export function selectedIn({ isInverted, regions }: Selection, region: Position): SlotSet {
  const listed = regions.get(regionFileName(region)) ?? new Uint8Array(SLOTS / 8)
  return isInverted ? listed.map((bits) => ~bits) : listed
}

/** From west to east, then from north to south. */
export function listedRegions({ regions }: Selection): { region: Position; slots: number[] }[] {
  return [...regions]
    .map(([name, set]) => ({ region: regionOfFileName(name)!, slots: slotsOf(set) }))
    .sort((a, b) => a.region.x - b.region.x || a.region.z - b.region.z)
}

export function hasSlot(set: SlotSet, slot: number): boolean {
  return (set[slot >> 3]! & (1 << (slot & 7))) !== 0
}

export function slotsOf(set: SlotSet): number[] {
  return ALL_SLOTS.filter((slot) => hasSlot(set, slot))
}

export function slotsWhere(region: Position, matches: (chunk: Position) => boolean): SlotSet {
  const set = new Uint8Array(SLOTS / 8)
  for (let slot = 0; slot < SLOTS; slot++)
    if (matches(chunkAt(region, slot))) set[slot >> 3]! |= 1 << (slot & 7)
  return set
}

export function slotsInAreas(region: Position, areas: Area[]): SlotSet {
  const [first, last] = [chunkAt(region, 0), chunkAt(region, SLOTS - 1)]
  const overlapping = (from: Position, to: Position) => (area: Area) =>
    area.minX <= to.x && area.maxX >= from.x && area.minZ <= to.z && area.maxZ >= from.z
  const near = areas.filter(overlapping(first, last))
  return near.length === 0
    ? new Uint8Array(SLOTS / 8)
    : slotsWhere(region, (at) => near.some(overlapping(at, at)))
}

/** How far a circle reaches, squared. The extra part of a chunk, as in MCA Selector, rounds off its four tips. */
export function squaredReachOf(radius: number): number {
  return (radius + 0.3) ** 2
}

/** With a circle around each listed chunk, as far as that lies within `bounds`. */
export function withRadius(selection: Selection, radius: number, bounds?: Selection): Selection {
  const result = emptySelection()
  const reach = Math.ceil(radius / REGION_WIDTH)
  for (const { region, slots } of listedRegions(selection)) {
    const centres = slots.map((slot) => chunkAt(region, slot))
    for (let x = region.x - reach; x <= region.x + reach; x++) {
      for (let z = region.z - reach; z <= region.z + reach; z++) {
        const allowed = bounds && selectedIn(bounds, { x, z })
        const covered = slotsNear(centres, radius, { x, z })
        addSlots(result, { x, z }, allowed ? covered.filter((slot) => hasSlot(allowed, slot)) : covered)
      }
    }
  }
  return result
}

function slotsNear(centres: Position[], radius: number, region: Position): number[] {
  const corner = chunkAt(region, 0)
  const squaredReach = squaredReachOf(radius)
  const rows = Array.from({ length: REGION_WIDTH }, (_, row) => {
    let bits = 0
    for (let index = 0; index < centres.length && bits !== -1; index++) {
      const { x, z } = centres[index]!
      const room = squaredReach - (corner.z + row - z) ** 2
      if (room < 0) continue
      const half = Math.floor(Math.sqrt(room))
      const from = Math.max(x - half - corner.x, 0)
      const to = Math.min(x + half - corner.x, REGION_WIDTH - 1)
      if (from <= to) bits |= (-1 << from) & (-1 >>> (REGION_WIDTH - 1 - to))
    }
    return bits
  })
  return ALL_SLOTS.filter((slot) => rows[slot >> 5]! & (1 << (slot & 31)))
}
