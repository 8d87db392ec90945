// The workers' half of `run.ts`: what the default export of a tool's task module calls.

import { RussetError } from '../codec/errors.ts'
import type { Position } from '../region/coordinates.ts'
import type { Allocate } from '../region/region-folder.ts'
import type { StoredChunk } from '../region/region-image.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { STORES, type Store } from '../world/layout.ts'
import {
  changeRegion,
  type RegionOutcome,
  type RegionPermit,
  type StoreEdits,
} from '../world/region-change.ts'
import { withScratchMemory } from '../world/scratch-memory.ts'
import { type Matches, matchRegion } from './query/match.ts'
import type { RegionQuery } from './query/query.ts'
import { RegionReader } from './region-reader.ts'
import { hasSlot, type SlotSet } from './selection.ts'

export interface RegionTask {
  /** The dimension that chunks are chosen from. */
  dir: string
  region: Position
  query: RegionQuery
}

export interface EditTask<Job = undefined> extends RegionTask {
  /** For the same region, in this dimension or another. */
  permit: RegionPermit
  protectedSlots: SlotSet
  job: Job
}

export interface RegionResult {
  /** The chunks that the tool dealt with. */
  slots: number[]
  leftAlone: Matches['unknown']
}

export interface RegionEdited extends RegionResult, RegionOutcome {
  chunksProtected: number
}

/** For each store, what is to be in a slot from now on: a chunk, or null for none. A store left out stays as it is. */
export type SlotEdit = Partial<Record<Store, StoredChunk | null>>

const UNCHANGED: RegionOutcome = { bytesRemoved: 0, undoBytes: 0 }

/** Runs `work` on the chosen chunks. What the reader returns is valid only until then. */
export function visitRegion<Result>(
  { dir, region, query }: RegionTask,
  work: (chosen: RegionResult, reader: RegionReader, allocate: Allocate) => Result,
): Result | Failure {
  return orFailure(() =>
    withScratchMemory((allocate) => {
      const reader = new RegionReader(dir, region, allocate)
      const { slots, unknown } = matchRegion(query, reader)
      return work({ slots, leftAlone: unknown }, reader, allocate)
    }),
  )
}

/**
 * Asks `editOf` about each chosen chunk that is not protected, and commits the answers as one. It returns
 * undefined for a chunk that needs no change, and throws a RussetError for one that is to be left alone.
 * `from` and `to` are the same unless the tool writes to another dimension. A task may be run twice.
 */
export function editRegion(
  task: EditTask<unknown>,
  editOf: (slot: number, from: RegionReader, to: RegionReader) => SlotEdit | undefined,
): RegionEdited | Failure {
  const { permit } = task
  return visitRegion(task, (chosen, from, allocate) => {
    const to = permit.dir === task.dir ? from : new RegionReader(permit.dir, permit.region, allocate)
    return editSlots(task, chosen, to, allocate, (slot) => {
      from.refuseSidecar(slot)
      return editOf(slot, from, to)
    })
  })
}

/** As `editRegion`, for slots that are chosen already, whether or not they hold a chunk. */
export function editSlots(
  { permit, protectedSlots }: EditTask<unknown>,
  { slots: chosen, leftAlone }: RegionResult,
  to: RegionReader,
  allocate: Allocate,
  editOf: (slot: number) => SlotEdit | undefined,
): RegionEdited {
  const free = chosen.filter((slot) => !hasSlot(protectedSlots, slot))
  const edits = { region: new Map(), entities: new Map(), poi: new Map() } satisfies StoreEdits
  const slots: number[] = []
  for (const slot of free) {
    try {
      to.refuseSidecar(slot)
      const edit = editOf(slot)
      if (!edit) continue
      for (const store of STORES) if (edit[store] !== undefined) edits[store].set(slot, edit[store])
      slots.push(slot)
    } catch (error) {
      if (!(error instanceof RussetError)) throw error
      leftAlone.push({ slot, reason: error.message, code: error.code })
    }
  }
  const outcome = slots.length > 0 ? changeRegion(permit, to.stores(), edits, allocate) : UNCHANGED
  return { ...outcome, slots, leftAlone, chunksProtected: chosen.length - free.length }
}
