// The part of a transaction that changes one region's three files. It runs on any thread.
import { join } from 'node:path'
import { externalFileName, type Position, regionFileName } from '../region/coordinates.ts'
import { type Allocate, readIfPresent, readRegion } from '../region/region-folder.ts'
import { RegionImage } from '../region/region-image.ts'
import { type RegionEdits, rewriteRegion, verifyRewrite } from '../region/rewrite.ts'
import { inhabitedTimeOf } from './chunk-summary.ts'
import { swapFiles } from './file-swap.ts'
import { STORES, type Store } from './layout.ts'
import { recordPathIn } from './undo-history.ts'
import { type ChangedFile, removeRecord, saveRecord, type UndoRecord } from './undo-record.ts'

/** Leave from a transaction to change one region, as plain data that can be sent to a worker. */
export interface RegionPermit {
  dir: string
  dimension: UndoRecord['dimension']
  region: Position
  swapId: string
  isDryRun: boolean
  undo?: { folder: string; key: string } | undefined
}

export type RegionStores = Record<Store, RegionImage>
export type StoreEdits = Partial<Record<Store, RegionEdits>>

export interface RegionOutcome {
  /** By how much the world's files shrank. */
  bytesRemoved: number
  undoBytes: number
}

const NOTHING = Buffer.alloc(0)

export function readStores(dir: string, region: Position, allocate?: Allocate): RegionStores {
  const read = (store: Store) => readRegion(join(dir, store), region, allocate)
  return { region: read('region'), entities: read('entities'), poi: read('poi') }
}

export function changeRegion(
  permit: RegionPermit,
  stores: RegionStores,
  edits: StoreEdits,
  allocate: Allocate,
): RegionOutcome {
  const files = inSafeOrder(
    STORES.flatMap((store) => changedFiles(permit, store, stores[store], edits[store], allocate)),
  )
  const bytesRemoved = files.reduce((sum, { before, after }) => sum + before.length - after.length, 0)
  if (permit.isDryRun || files.length === 0) return { bytesRemoved, undoBytes: 0 }

  const recordPath = permit.undo && recordPathIn(permit.undo.folder, permit.undo.key)
  let undoBytes = 0
  swapFiles(permit.swapId, files, {
    beforeDecision() {
      if (recordPath) undoBytes = saveRecord(recordPath, recordOf(permit, stores, edits), files, allocate)
    },
    onAbandon() {
      if (recordPath) removeRecord(recordPath)
    },
  })
  return { bytesRemoved, undoBytes }
}

/** The region file and the external files that the edits change; none if they only clear empty slots. */
export function changedFiles(
  { dir, region }: Pick<RegionPermit, 'dir' | 'region'>,
  store: Store,
  image: RegionImage,
  edits: RegionEdits | undefined,
  allocate?: Allocate,
): ChangedFile[] {
  if (!edits || ![...edits].some(([slot, chunk]) => chunk !== null || image.has(slot))) return []
  const { bytes, carried } = rewriteRegion(image, edits, allocate)
  verifyRewrite(image, edits, new RegionImage(bytes, () => NOTHING))
  const files: ChangedFile[] = [
    {
      store,
      path: join(dir, store, regionFileName(region)),
      before: image.bytes,
      after: bytes,
      carried: image.isDamaged() ? undefined : carried,
    },
  ]
  for (const [slot, chunk] of edits) {
    if (!chunk?.isExternal && !image.isExternal(slot)) continue
    const path = join(dir, store, externalFileName(region, slot))
    files.push({
      store,
      path,
      before: readIfPresent(path) ?? NOTHING,
      after: chunk?.isExternal ? chunk.payload : NOTHING,
    })
  }
  return files
}

/** An external file comes before the region that points to it, and goes after. */
export function inSafeOrder(files: ChangedFile[]): ChangedFile[] {
  const isNewExternal = ({ path, after }: ChangedFile) => path.endsWith('.mcc') && after.length > 0
  return [...files.filter(isNewExternal), ...files.filter((file) => !isNewExternal(file))]
}

function recordOf(permit: RegionPermit, stores: RegionStores, edits: StoreEdits): Omit<UndoRecord, 'files'> {
  const slots = Object.fromEntries(STORES.map((store) => [store, [...(edits[store]?.keys() ?? [])]]))
  const inhabited: UndoRecord['inhabited'] = {}
  for (const slot of new Set(Object.values(slots).flat())) {
    const edit = edits.region?.get(slot)
    const ticks = edit !== null && inhabitedTimeOf(() => edit ?? stores.region.chunk(slot))
    if (ticks) inhabited[slot] = ticks
  }
  return { dimension: permit.dimension, region: permit.region, slots, inhabited }
}
