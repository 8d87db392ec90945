// Undoes a change to one region. It runs in a worker, and can be run again if it was interrupted.
import { dirname, join } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { chunkAt, externalFileName, type Position, regionFileName } from '../region/coordinates.ts'
import { type Allocate, readIfPresent } from '../region/region-folder.ts'
import { RegionImage, type StoredChunk } from '../region/region-image.ts'
import { inhabitedTimeOf } from './chunk-summary.ts'
import { syncFolder } from './durable-files.ts'
import { type Failure, orFailure } from './failure.ts'
import { fingerprint, swapFiles } from './file-swap.ts'
import { STORES, type Store } from './layout.ts'
import { changedFiles, inSafeOrder, type RegionPermit, readStores } from './region-change.ts'
import { withScratchMemory } from './scratch-memory.ts'
import { type ChangedFile, readOldFile, readRecord, type UndoRecord } from './undo-record.ts'

export interface UndoTask {
  permit: RegionPermit
  recordPath: string
}

export interface RegionUndone {
  restored: number
  leftAlone: Position[]
}

interface OldFile extends ChangedFile {
  /** Whether the file on disk is still as the change left it, so that `after` is the old file to the byte. */
  isExact: boolean
  isRestored: boolean
}

const NOTHING = Buffer.alloc(0)

export default function undoRegion(task: UndoTask): RegionUndone | Failure {
  return orFailure(() => withScratchMemory((allocate) => undo(task, allocate)))
}

function undo({ permit, recordPath }: UndoTask, allocate: Allocate): RegionUndone {
  const record = readRecord(recordPath)
  const stores = readStores(permit.dir, record.region, allocate)
  const oldFiles = readOldFiles(permit.dir, recordPath, record)
  const oldImages = STORES.map((store) => oldImageOf(store, oldFiles, record.region))
  const slots = [...new Set(Object.values(record.slots).flat())]
  const inUse = new Set(slots.filter((slot) => isInhabitedSince(stores.region, oldImages[0]!, record, slot)))

  const files = STORES.flatMap((store, index) => {
    const own = oldFiles.filter((file) => file.store === store)
    if (own.length > 0 && inUse.size === 0 && own.every((file) => file.isExact || file.isRestored)) {
      return own.filter((file) => !file.isRestored)
    }
    const edits = new Map<number, StoredChunk | null>()
    for (const slot of record.slots[store] ?? []) {
      if (!inUse.has(slot)) edits.set(slot, readableChunk(oldImages[index]!, slot))
    }
    return changedFiles(permit, store, stores[store], edits, allocate)
  })
  if (files.length > 0 && !permit.isDryRun) {
    swapFiles(permit.swapId, inSafeOrder(files))
    // The undo data goes next, so the renames must not be lost to a power cut.
    for (const folder of new Set(files.map(({ path }) => dirname(path)))) syncFolder(folder)
  }
  return {
    restored: slots.length - inUse.size,
    leftAlone: [...inUse].map((slot) => chunkAt(record.region, slot)),
  }
}

/** Each as a replacement of today's file by the old one. */
function readOldFiles(dir: string, recordPath: string, record: UndoRecord): OldFile[] {
  return record.files.map((saved, index) => {
    const path = join(dir, saved.store, saved.name)
    const current = readIfPresent(path) ?? NOTHING
    const now = fingerprint(current)
    const isRestored = now === saved.before
    const isExact = now === saved.after
    const old = isRestored ? current : readOldFile(recordPath, index, saved, current)
    if (isExact && fingerprint(old) !== saved.before) {
      throw new RussetError('verification-failed', 'the old file did not come out right', { place: path })
    }
    return { store: saved.store, path, before: current, after: old, isExact, isRestored }
  })
}

function oldImageOf(store: Store, oldFiles: OldFile[], region: Position): RegionImage {
  const bytesOf = (name: string) => oldFiles.find(({ path }) => path.endsWith(join(store, name)))?.after
  return new RegionImage(
    bytesOf(regionFileName(region)) ?? NOTHING,
    (slot) => bytesOf(externalFileName(region, slot)) ?? NOTHING,
  )
}

function isInhabitedSince(now: RegionImage, old: RegionImage, record: UndoRecord, slot: number): boolean {
  if (!now.has(slot)) return false
  const before = readableChunk(old, slot)
  if (before && readableChunk(now, slot)?.payload.equals(before.payload)) return false
  const ticks = inhabitedTimeOf(() => now.chunk(slot))
  // A chunk that cannot be judged may be somebody's, unless the change itself left it so.
  return ticks === undefined ? !isAsLeft(now, record) : ticks > (record.inhabited[slot] ?? 0)
}

function isAsLeft(terrain: RegionImage, { files, region }: UndoRecord): boolean {
  const saved = files.find(({ store, name }) => store === 'region' && name === regionFileName(region))
  return saved?.after === fingerprint(terrain.bytes)
}

function readableChunk(image: RegionImage, slot: number): StoredChunk | null {
  try {
    return image.chunk(slot) ?? null
  } catch {
    return null
  }
}
