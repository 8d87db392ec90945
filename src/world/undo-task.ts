// Undoes a change to one region. It runs in a worker, and can be run again if it was interrupted.
import { statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { syncFolder } from '../codec/sync-folder.ts'
import { chunkAt, externalFileName, type Position, regionFileName } from '../region/coordinates.ts'
import { type Allocate, readIfPresent } from '../region/region-folder.ts'
import { RegionImage, type StoredChunk } from '../region/region-image.ts'
import type { RegionEdits } from '../region/rewrite.ts'
import { holdsOwnedEntity, inhabitedTimeOf, readSummary } from './chunk-summary.ts'
import { makeFolder } from './durable-files.ts'
import { type Failure, orFailure } from './failure.ts'
import { fingerprint, type Replacement, swapFiles } from './file-swap.ts'
import { isFolder, STORES, type Store } from './layout.ts'
import { changedFiles, type RegionPermit, type RegionStores, readStores } from './region-change.ts'
import { withScratchMemory } from './scratch-memory.ts'
import { leftAloneFolderIn } from './undo-history.ts'
import { type ChangedFile, readOldFiles, readRecord, type UndoRecord } from './undo-record.ts'

export interface UndoTask {
  permit: RegionPermit
  recordPath: string
}

/** Why a chunk may be somebody's by now. */
export type Use = 'inhabited' | 'entity' | 'unreadable'

export interface RegionUndone {
  restored: number
  leftAlone: (Position & { reason: Use })[]
}

/** A replacement of today's file by the old one. */
interface OldFile extends ChangedFile {
  /** Whether the file on disk is still as the change left it, so that `after` is the old file to the byte. */
  isExact: boolean
  isRestored: boolean
}

const NOTHING = Buffer.alloc(0)

export default function undoRegion(task: UndoTask): RegionUndone | Failure {
  return orFailure(() => withScratchMemory((allocate) => undo(task, allocate)))
}

function undo(task: UndoTask, allocate: Allocate): RegionUndone {
  const { permit, recordPath } = task
  const record = readRecord(recordPath)
  const now = readStores(permit.dir, permit.region, allocate)
  const oldFiles = oldFilesOf(task, record, now, allocate)
  const oldImage = (store: Store) => oldImageOf(store, oldFiles, permit)
  const old = { region: oldImage('region'), entities: oldImage('entities'), poi: oldImage('poi') }
  const slots = new Set(Object.values(record.slots).flat())
  const uses = new Map([...slots].map((slot) => [slot, useOf(slot, now, old, record)]))
  const inUse = [...slots].filter((slot) => uses.get(slot))
  const oldChunks = (store: Store, areInUse: boolean): RegionEdits => {
    const chosen = record.slots[store]?.filter((slot) => !!uses.get(slot) === areInUse)
    return new Map(chosen?.map((slot) => [slot, readableChunk(old[store], slot)]))
  }

  // Terrain last, so that a kill never leaves it back without its entities.
  const files = STORES.toReversed().flatMap((store): Replacement[] => {
    const own = oldFiles.filter((file) => file.store === store)
    if (own.length > 0 && inUse.length === 0 && own.every((file) => file.isExact || file.isRestored)) {
      return own.filter((file) => !file.isRestored)
    }
    return changedFiles(permit, store, now[store], oldChunks(store, false), allocate).map((file) => ({
      ...file,
      access: own.find(({ path }) => path === file.path)?.access,
    }))
  })
  if (!permit.isDryRun) {
    if (inUse.length > 0) setAside(task, (store) => oldChunks(store, true))
    swapDurably(permit, files)
  }
  return {
    restored: slots.size - inUse.length,
    leftAlone: inUse.map((slot) => ({ ...chunkAt(permit.region, slot), reason: uses.get(slot)! })),
  }
}

function oldFilesOf(
  { permit, recordPath }: UndoTask,
  record: ReturnType<typeof readRecord>,
  now: RegionStores,
  allocate: Allocate,
): OldFile[] {
  const currents = record.files.map(({ store, name }) => {
    const path = join(permit.dir, store, name)
    const bytes = name === regionFileName(permit.region) ? now[store].bytes : (readIfPresent(path) ?? NOTHING)
    return { path, bytes, fingerprint: fingerprint(bytes) }
  })
  return readOldFiles(recordPath, record, currents, allocate).map((bytes, index) => {
    const { store, access, before, after } = record.files[index]!
    const current = currents[index]!
    const states = { isExact: current.fingerprint === after, isRestored: current.fingerprint === before }
    return { store, access, path: current.path, before: current.bytes, after: access && bytes, ...states }
  })
}

function oldImageOf(store: Store, oldFiles: OldFile[], { dir, region }: RegionPermit): RegionImage {
  const bytesOf = (name: string) => oldFiles.find(({ path }) => path === join(dir, store, name))?.after
  return new RegionImage(
    bytesOf(regionFileName(region)) ?? NOTHING,
    (slot) => bytesOf(externalFileName(region, slot)) ?? NOTHING,
  )
}

function useOf(slot: number, now: RegionStores, old: RegionStores, { left }: UndoRecord): Use | undefined {
  if (!now.region.has(slot) || isSame(now.region, old.region, slot)) return undefined
  const ticks = inhabitedTimeOf(() => now.region.chunk(slot))
  // A chunk that cannot be judged may be somebody's, unless the change itself left it so.
  if (ticks === undefined) return left[slot] === null ? undefined : 'unreadable'
  if (slot in left && ticks === (left[slot] ?? 0)) return undefined
  // Also below what the change left: the chunk was then removed by other means, and counted from zero again.
  if (ticks > 0) return 'inhabited'
  try {
    return holdsNewPet(slot, now, old) ? 'entity' : undefined
  } catch {
    return 'unreadable'
  }
}

/** Pets wander further than the counter runs. Before 1.17 they are saved with the terrain. */
function holdsNewPet(slot: number, now: RegionStores, old: RegionStores): boolean {
  if (readSummary(now.region.chunk(slot)!).hasOwnedEntity) return true
  const hasNewEntities = now.entities.has(slot) && !isSame(now.entities, old.entities, slot)
  return hasNewEntities && holdsOwnedEntity(now.entities.chunk(slot)!)
}

/** Whoever goes to look at a missing build inhabits its chunk, and that must not be the end of the build. */
function setAside({ permit, recordPath }: UndoTask, chunksOf: (store: Store) => RegionEdits): void {
  const dir = join(leftAloneFolderIn(dirname(recordPath)), permit.dimension.path)
  const target = { ...permit, dir }
  const stores = readStores(dir, permit.region)
  const files = STORES.flatMap((store) => changedFiles(target, store, stores[store], chunksOf(store)))
  if (files.length === 0) return
  makeFolder(dir, statSync(dirname(recordPath)))
  swapDurably(target, files)
}

/** The undo data goes next, so no rename may be lost to a power cut, not even one of a killed run. */
function swapDurably({ dir, swapId }: RegionPermit, files: Replacement[]): void {
  if (files.length > 0) swapFiles(swapId, files)
  for (const folder of STORES.map((store) => join(dir, store)).filter(isFolder)) syncFolder(folder)
}

function isSame(now: RegionImage, old: RegionImage, slot: number): boolean {
  const before = readableChunk(old, slot)
  return !!before && !!readableChunk(now, slot)?.payload.equals(before.payload)
}

function readableChunk(image: RegionImage, slot: number): StoredChunk | null {
  try {
    return image.chunk(slot) ?? null
  } catch {
    return null
  }
}
