// What a scan learns about a region. None of it depends on the rules, so it can be stored and used again.
import type { Position } from '../region/coordinates.ts'

export interface RegionFacts {
  region: Position
  /** Changes whenever the files that were scanned do. */
  stamp: string
  /** Whether structures and entities were read too, and not only the counters. */
  isThorough: boolean
  /** `CHUNK_FIELDS` numbers for each chunk: its slot with flags, its InhabitedTime, and when it was saved. */
  chunks: Int32Array
  /** `STRUCTURE_FIELDS` numbers for each structure: its start's slot, then minX, minZ, maxX and maxZ. */
  structures: Int32Array
  problems: { slot: number; reason: string }[]
}

export const CHUNK_FIELDS = 3
export const STRUCTURE_FIELDS = 5
export const SLOT_MASK = 1023
export const FLAG = {
  unreadable: 1 << 10,
  noCounter: 1 << 11,
  oversized: 1 << 12,
  ownedEntity: 1 << 13,
  unreadableEntities: 1 << 14,
} as const

/** The facts as they are once some slots have been cleared. */
export function withoutSlots(facts: RegionFacts, slots: number[], stamp: string): RegionFacts {
  const isGone = new Uint8Array(SLOT_MASK + 1)
  for (const slot of slots) isGone[slot] = 1
  const remaining = (rows: Int32Array, fields: number) => {
    const kept: number[] = []
    for (let at = 0; at < rows.length; at += fields) {
      if (!isGone[rows[at]! & SLOT_MASK]) for (let i = 0; i < fields; i++) kept.push(rows[at + i]!)
    }
    return new Int32Array(kept)
  }
  return {
    ...facts,
    stamp,
    chunks: remaining(facts.chunks, CHUNK_FIELDS),
    structures: remaining(facts.structures, STRUCTURE_FIELDS),
    problems: facts.problems.filter(({ slot }) => !isGone[slot]),
  }
}

export function regionKey({ x, z }: Position): string {
  return `${x}.${z}`
}
