// What a peel would remove at any threshold, worked out in the browser so that the slider never waits.
import { hasSlot, type Selection, slotsWhere } from '../../../edit/selection.ts'
import { regionFileName, SLOTS, slotOf } from '../../../region/coordinates.ts'
import type { PreviewHeader } from '../../map-contract.ts'
import { selectIn } from './chunk-sets.ts'

export interface Preview extends PreviewHeader {
  /** By the name of the region's file: the least thresholds, and then the bytes. */
  tables: Map<string, Int32Array>
}

export const NO_CHUNK = -1

export function parsePreview(buffer: ArrayBuffer): Preview {
  const length = new DataView(buffer).getUint32(0, true)
  const header: PreviewHeader = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, 4, length)))
  const tableAt = (index: number) => new Int32Array(buffer, 4 + length + index * SLOTS * 8, SLOTS * 2)
  return {
    ...header,
    tables: new Map(header.regions.map((at, index) => [regionFileName(at), tableAt(index)])),
  }
}

export function goes(table: Int32Array, slot: number, threshold: number): boolean {
  return table[slot]! >= 0 && table[slot]! <= threshold
}

export function totalsAt({ tables }: Preview, threshold: number) {
  const totals = { all: 0, chunks: 0, bytes: 0 }
  for (const table of tables.values()) {
    for (let slot = 0; slot < SLOTS; slot++) {
      if (table[slot] !== NO_CHUNK) totals.all++
      if (!goes(table, slot, threshold)) continue
      totals.chunks++
      totals.bytes += table[SLOTS + slot]!
    }
  }
  return totals
}

export function selectGoing({ regions, tables }: Preview, threshold: number): Selection {
  return selectIn(regions, (region) => {
    const table = tables.get(regionFileName(region))!
    return slotsWhere(region, ({ x, z }) => goes(table, slotOf(x, z), threshold))
  })
}

/** How many places are selected, and at how many of them the scan found a chunk. */
export function countSelected({ regions }: Selection, preview: Preview | undefined) {
  const counts = { places: 0, chunks: 0 }
  for (const [name, set] of regions) {
    const table = preview?.tables.get(name)
    for (let slot = 0; slot < SLOTS; slot++) {
      if (!hasSlot(set, slot)) continue
      counts.places++
      if (table && table[slot] !== NO_CHUNK) counts.chunks++
    }
  }
  return counts
}
