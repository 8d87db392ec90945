// Counts the chunks of one region. It runs in a worker.
import { join } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { readyBytes } from '../codec/lazy-bytes.ts'
import { NbtScanner } from '../nbt/scan.ts'
import { COMPRESSION, decompress } from '../region/compression.ts'
import { readOversizedFlags } from '../region/region-folder.ts'
import type { RegionImage } from '../region/region-image.ts'
import { formatOf, isFinished, wantedInBody } from '../world/chunk/format.ts'
import { inhabitedTimeOf } from '../world/chunk-summary.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { STORES, type Store } from '../world/layout.ts'
import { changedFiles, type RegionStores, readStores } from '../world/region-change.ts'
import { withScratchMemory } from '../world/scratch-memory.ts'
import { hasSlot, type SlotSet } from './selection.ts'
import type { SurveyTask } from './survey.ts'

export interface InfoTask extends SurveyTask {
  /** Those that even an exact peel keeps. */
  keptSlots: SlotSet
}

export interface Counts {
  /** The used slots of each folder. The other counts are of terrain. */
  chunks: Record<Store, number>
  /** These are in neither `dataVersions` nor `inhabitedTime`. */
  chunksUnreadable: number
  /** Those whose generation has not come to its end. */
  chunksUnfinished: number
  chunksWithoutCounter: number
  /** Chunks by data version, or under `none`. */
  dataVersions: Record<string, number>
  /** The chunks with more ticks than the row before and at most `maxTicks`, which is null in the last. */
  inhabitedTime: { maxTicks: number | null; chunks: number }[]
  /** What `peel --exact` would remove. */
  thresholds: { minInhabited: number; chunksRemoved: number; bytesRemoved: number }[]
}

const TICKS_PER_SECOND = 20
const THRESHOLDS = [0, 1, 5, 30, 60, 300, 1800, 3600].map((seconds) => seconds * TICKS_PER_SECOND)

const scanner = new NbtScanner(wantedInBody(() => ({ Status: true, TerrainPopulated: true })))

export function emptyCounts(): Counts {
  return {
    chunks: { region: 0, entities: 0, poi: 0 },
    chunksUnreadable: 0,
    chunksUnfinished: 0,
    chunksWithoutCounter: 0,
    dataVersions: {},
    inhabitedTime: [...THRESHOLDS, null].map((maxTicks) => ({ maxTicks, chunks: 0 })),
    thresholds: THRESHOLDS.map((minInhabited) => ({ minInhabited, chunksRemoved: 0, bytesRemoved: 0 })),
  }
}

export default function countRegion(task: InfoTask): Counts | Failure {
  return orFailure(() =>
    withScratchMemory((allocate) => {
      const stores = readStores(task.dir, task.region, allocate)
      const oversized = readOversizedFlags(join(task.dir, 'region'), task.region)
      const counts = emptyCounts()
      for (const store of STORES) counts.chunks[store] = stores[store].slots().length
      const removable = stores.region
        .slots()
        .map((slot) => ({ slot, ticks: countChunk(stores.region, slot, counts) ?? Infinity }))
        .filter(({ slot }) => !hasSlot(task.keptSlots, slot) && !oversized?.[slot])

      let last = { chunksRemoved: 0, bytesRemoved: 0 }
      for (const row of counts.thresholds) {
        const slots = removable.filter(({ ticks }) => ticks <= row.minInhabited).map(({ slot }) => slot)
        if (slots.length > last.chunksRemoved)
          last = { chunksRemoved: slots.length, bytesRemoved: bytesFreedBy(task, stores, slots) }
        Object.assign(row, last)
      }
      return counts
    }),
  )
}

/** Returns the counter as a peel finds it, which reads no further and so may find one in a damaged chunk. */
function countChunk(terrain: RegionImage, slot: number, counts: Counts): number | undefined {
  if (terrain.overlaps(slot)) return void counts.chunksUnreadable++
  try {
    const payload = decompress(terrain.chunk(slot)!)
    const format = formatOf(scanner.scan(readyBytes(payload)))
    const ticks = inhabitedTimeOf(() => ({ compression: COMPRESSION.none, payload }))
    const version = format.dataVersion ?? 'none'
    counts.dataVersions[version] = (counts.dataVersions[version] ?? 0) + 1
    if (!isFinished(format)) counts.chunksUnfinished++
    if (ticks === undefined) counts.chunksWithoutCounter++
    else counts.inhabitedTime.find(({ maxTicks }) => ticks <= (maxTicks ?? Infinity))!.chunks++
    return ticks
  } catch (error) {
    if (!(error instanceof RussetError)) throw error
    counts.chunksUnreadable++
    return inhabitedTimeOf(() => terrain.chunk(slot))
  }
}

/** By making the files that a peel would write: it also drops their unused sectors, unless they are damaged. */
function bytesFreedBy(task: InfoTask, stores: RegionStores, slots: number[]): number {
  const edits = new Map(slots.map((slot) => [slot, null]))
  return withScratchMemory((allocate) =>
    STORES.flatMap((store) => changedFiles(task, store, stores[store], edits, allocate)).reduce(
      (sum, { before, after }) => sum + before.length - (after?.length ?? 0),
      0,
    ),
  )
}
