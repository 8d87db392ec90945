// How a change that has to wait can tell where players have been in the meantime.
import { join } from 'node:path'
import { deflateSync, inflateSync } from 'node:zlib'
import { slotsOf } from '../../edit/selection.ts'
import { type Position, SLOTS } from '../../region/coordinates.ts'
import { readRegion } from '../../region/region-folder.ts'
import { inhabitedTimeOf } from '../../world/chunk-summary.ts'
import { withScratchMemory } from '../../world/scratch-memory.ts'

const UNKNOWN = -1

/** The InhabitedTime of some slots of a region, packed. An empty slot has 0. */
export function countersIn(dir: string, region: Position, slots: Uint8Array): string {
  return deflateSync(readCounters(dir, region, slots)).toString('base64')
}

/** The slots whose counter has moved. Without `before`, the region had no file. */
export function inhabitedSince(
  dir: string,
  region: Position,
  slots: Uint8Array,
  before: string | undefined,
): number[] {
  const then = before === undefined ? Buffer.alloc(SLOTS * 8) : inflateSync(Buffer.from(before, 'base64'))
  const now = readCounters(dir, region, slots)
  return slotsOf(slots).filter(
    (slot) => ![0, then.readDoubleLE(slot * 8)].includes(now.readDoubleLE(slot * 8)),
  )
}

function readCounters(dir: string, region: Position, slots: Uint8Array): Buffer {
  const counters = Buffer.alloc(SLOTS * 8)
  withScratchMemory((allocate) => {
    const image = readRegion(join(dir, 'region'), region, allocate)
    for (const slot of slotsOf(slots)) {
      if (image.has(slot))
        counters.writeDoubleLE(inhabitedTimeOf(() => image.chunk(slot)) ?? UNKNOWN, slot * 8)
    }
  })
  return counters
}
