// Selections as the map holds them: never inverted, and never changed in place.
import { listedRegions, type Selection, selectedIn, slotsInAreas } from '../../../edit/selection.ts'
import { chunkAt, regionFileName, regionOfFileName, SLOTS } from '../../../region/coordinates.ts'
import type { ChunkSelection, Point } from '../../map-contract.ts'

/** In chunks, with its ends. */
export type Box = Record<'minX' | 'minZ' | 'maxX' | 'maxZ', number>
export type Combination = 'add' | 'subtract'

/** A box over more regions than this takes only those that exist. */
const MAX_BOX_REGIONS = 4096

export function boxBetween(a: Point, b: Point): Box {
  const { min, max } = Math
  return { minX: min(a.x, b.x), minZ: min(a.z, b.z), maxX: max(a.x, b.x), maxZ: max(a.z, b.z) }
}

export function boxAround(points: Point[]): Box {
  const box = boxBetween(points[0]!, points[0]!)
  for (const { x, z } of points) {
    box.minX = Math.min(box.minX, x)
    box.minZ = Math.min(box.minZ, z)
    box.maxX = Math.max(box.maxX, x)
    box.maxZ = Math.max(box.maxZ, z)
  }
  return box
}

export function boxOf(selection: Selection): Box {
  return boxAround(
    listedRegions(selection).flatMap(({ region, slots }) => slots.map((slot) => chunkAt(region, slot))),
  )
}

export function regionsIn({ minX, minZ, maxX, maxZ }: Box): Point[] {
  const regions = []
  for (let z = minZ >> 5; z <= maxZ >> 5; z++)
    for (let x = minX >> 5; x <= maxX >> 5; x++) regions.push({ x, z })
  return regions
}

export function touches(box: Box, { x, z }: Point): boolean {
  return x >= box.minX >> 5 && x <= box.maxX >> 5 && z >= box.minZ >> 5 && z <= box.maxZ >> 5
}

export function selectBox(box: Box, existing: Point[]): Selection {
  const isVast = ((box.maxX - box.minX) / 32 + 1) * ((box.maxZ - box.minZ) / 32 + 1) > MAX_BOX_REGIONS
  return selectIn(isVast ? existing : regionsIn(box), (region) => slotsInAreas(region, [box]))
}

export function selectIn(regions: Point[], slotsAt: (region: Point) => Uint8Array): Selection {
  const sets = regions.map((region) => [regionFileName(region), slotsAt(region)] as const)
  return { isInverted: false, regions: new Map(sets.filter(([, set]) => set.some(Boolean))) }
}

export function combine(base: Selection, other: Selection, how: Combination): Selection {
  const regions = new Map(base.regions)
  for (const [name, set] of other.regions) {
    const old = regions.get(name) ?? new Uint8Array(SLOTS / 8)
    const merged = old.map((bits, index) => (how === 'add' ? bits | set[index]! : bits & ~set[index]!))
    if (merged.some(Boolean)) regions.set(name, merged)
    else regions.delete(name)
  }
  return { isInverted: false, regions }
}

/** All else in the regions that exist. */
export function invert(selection: Selection, existing: Point[]): Selection {
  return selectIn(existing, (region) => selectedIn({ ...selection, isInverted: true }, region))
}

export function encodeSelection({ regions }: Selection): ChunkSelection {
  return {
    regions: [...regions].map(([name, set]) => ({
      ...regionOfFileName(name)!,
      ...(set.some((bits) => bits !== 0xff) && { slots: base64Of(set) }),
    })),
  }
}

export function decodeSelection({ regions, isInverted }: ChunkSelection, existing: Point[]): Selection {
  const listed = selectIn(regions, ({ slots }: ChunkSelection['regions'][number]) =>
    slots
      ? Uint8Array.from(atob(slots), (letter) => letter.charCodeAt(0))
      : new Uint8Array(SLOTS / 8).fill(0xff),
  )
  return isInverted ? invert(listed, existing) : listed
}

export function base64Of(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
}
