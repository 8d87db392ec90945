// Carries out the plan for one region. It runs in a worker.
import { RussetError } from '../codec/errors.ts'
import { hasSlot, type SlotSet } from '../edit/selection.ts'
import type { StoredChunk } from '../region/region-image.ts'
import { holdsOwnedEntity, inhabitedTimeOf } from '../world/chunk-summary.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import {
  changeRegion,
  type RegionOutcome,
  type RegionPermit,
  type RegionStores,
  readStores,
  type StoreEdits,
} from '../world/region-change.ts'
import { copyRegion } from '../world/region-copy.ts'
import { withScratchMemory } from '../world/scratch-memory.ts'
import { stampOf } from '../world/stamp.ts'
import { markedForBlending } from './blending.ts'

export interface PeelTask {
  permit: RegionPermit
  remove: number[]
  /** Those of `remove` that go by a query, whatever their counter. */
  lifted: number[]
  blend: number[]
  /** Set if entities and points of interest without terrain go too, with what stays all the same. */
  sweep: { spared: SlotSet; keepsOwned: boolean } | undefined
  /** The stamp of the files that the plan was made from; undefined if the region has no terrain. */
  stamp: string | undefined
  /** Set when the plan rests on the index: each chunk's own counter is then checked against it once more. */
  recheckThreshold: number | undefined
  outputDir: string | undefined
}

export interface RegionPeeled extends RegionOutcome {
  stamp: string
  blended: number
  orphans: number
  /** The output folder had this region already. */
  isSkipped: boolean
}

export default function peelRegion(task: PeelTask): RegionPeeled | Failure {
  const { permit, outputDir } = task
  return orFailure(() =>
    withScratchMemory((allocate) => {
      const stores = readStores(permit.dir, permit.region, allocate)
      // A dry run may look at a world that is in use, and its files may move on.
      if (!permit.isDryRun) checkPlanHolds(task, stores)
      const { edits, blended, orphans } = editsFor(task, stores)
      const copied = outputDir === undefined ? 0 : copyRegion(permit, outputDir, stores, edits, allocate)
      const outcome =
        outputDir === undefined
          ? changeRegion(permit, stores, edits, allocate)
          : { bytesRemoved: copied ?? 0, undoBytes: 0 }
      const { stamp } = stampOf(permit.dir, permit.region)
      return { ...outcome, stamp, blended, orphans, isSkipped: copied === undefined }
    }),
  )
}

function checkPlanHolds(
  { permit, remove, lifted, stamp, recheckThreshold }: PeelTask,
  { region }: RegionStores,
): void {
  if (stamp !== undefined && stampOf(permit.dir, permit.region).stamp !== stamp) {
    throw new RussetError('file-changed', 'something else wrote to it during the peel')
  }
  if (recheckThreshold === undefined) return
  const mayGo = (slot: number) =>
    lifted.includes(slot) || (inhabitedTimeOf(() => region.chunk(slot)) ?? Infinity) <= recheckThreshold
  if (!remove.every(mayGo))
    throw new RussetError('stale-index', 'the scan index was wrong about it; peel again')
}

function editsFor(
  task: PeelTask,
  stores: RegionStores,
): { edits: StoreEdits; blended: number; orphans: number } {
  const { remove, blend } = task
  const orphans = orphansToSweep(task, stores)
  const cleared = new Map<number, StoredChunk | null>()
  for (const slot of remove) cleared.set(slot, null)
  const terrain = new Map(cleared)
  for (const slot of orphans) cleared.set(slot, null)
  for (const slot of blend) {
    const marked = markedForBlending(stores.region, slot)
    if (marked) terrain.set(slot, marked)
  }
  const edits = { region: terrain, entities: cleared, poi: cleared }
  return { edits, blended: terrain.size - remove.length, orphans: orphans.length }
}

function orphansToSweep({ sweep }: PeelTask, { region, entities, poi }: RegionStores): number[] {
  if (!sweep) return []
  const mayHoldOwned = (slot: number) =>
    entities.has(slot) && orFailure(() => holdsOwnedEntity(entities.chunk(slot)!)) !== false
  return [...new Set([...entities.slots(), ...poi.slots()])].filter(
    (slot) => !region.has(slot) && !hasSlot(sweep.spared, slot) && !(sweep.keepsOwned && mayHoldOwned(slot)),
  )
}
