// The part of a transaction that changes one region's three files. It runs on any thread.
import { join } from 'node:path'
import { externalFileName, type Position, regionFileName } from '../region/coordinates.ts'
import { type Allocate, readIfPresent, readRegion } from '../region/region-folder.ts'
import { RegionImage } from '../region/region-image.ts'
import { type RegionEdits, rewriteRegion, verifyRewrite } from '../region/rewrite.ts'
import { inhabitedTimeOf, readAge } from './chunk-summary.ts'
import { orFailure } from './failure.ts'
import { swapFiles } from './file-swap.ts'
import { STORES, type Store } from './layout.ts'
import { type ChangedFile, removeRecord, saveRecord, type UndoRecord } from './undo-record.ts'

/** Leave from a transaction to change one region, as plain data that can be sent to a worker. */
export interface RegionPermit {
  dir: string
  dimension: UndoRecord['dimension']
  region: Position
  swapId: string
  isDryRun: boolean
  /** Where its undo data goes, if any is kept. */
  recordPath?: string | undefined
  /** The caller has seen each chunk in its own slot, which spares reading them again. */
  isHeaderChecked?: boolean | undefined
}

export type RegionStores = Record<Store, RegionImage>
/** Whoever puts or removes terrain must say what becomes of that slot in the other stores too. */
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
  const files = STORES.flatMap((store) => changedFiles(permit, store, stores[store], edits[store], allocate))
  const bytesRemoved = files.reduce((sum, { before, after }) => sum + before.length - (after?.length ?? 0), 0)
  if (permit.isDryRun || files.length === 0) return { bytesRemoved, undoBytes: 0 }

  const { recordPath } = permit
  let undoBytes = 0
  swapFiles(permit.swapId, files, {
    beforeDecision(staged) {
      if (recordPath) undoBytes = saveRecord(recordPath, recordOf(permit, stores, edits), staged, allocate)
    },
    onAbandon() {
      if (recordPath) removeRecord(recordPath)
    },
  })
  return { bytesRemoved, undoBytes }
}

/** The region file and the external files that the edits change; none if they only clear empty slots. */
export function changedFiles(
  { dir, region, isHeaderChecked }: Pick<RegionPermit, 'dir' | 'region' | 'isHeaderChecked'>,
  store: Store,
  image: RegionImage,
  edits: RegionEdits | undefined,
  allocate?: Allocate,
): ChangedFile[] {
  const slots = [...(edits?.keys() ?? [])]
  if (!edits || !slots.some((slot) => image.has(slot) || edits.get(slot) !== null)) return []
  const isMixedUp = store === 'region' && !isHeaderChecked && leadsToWrongChunk(image, edits)
  const { bytes, carried } = rewriteRegion(image, edits, allocate, isMixedUp)
  verifyRewrite(image, edits, new RegionImage(bytes, () => NOTHING))
  // A header can give a kept chunk the sectors of an edited one, and undo must find those without the new file.
  const isCarried = (slot: number) => {
    const end = image.has(slot) ? image.endSector(slot) : 0
    for (let sector = image.firstSector(slot); sector < end; sector++) if (carried[sector]) return true
    return false
  }
  const files: ChangedFile[] = [
    {
      store,
      path: join(dir, store, regionFileName(region)),
      before: image.bytes,
      after: bytes.length > 0 ? bytes : undefined,
      carried: slots.some(isCarried) ? undefined : carried,
    },
  ]
  for (const slot of slots) {
    const chunk = edits.get(slot)
    if (!chunk?.isExternal && !image.isExternal(slot)) continue
    const path = join(dir, store, externalFileName(region, slot))
    const before = readIfPresent(path)
    const after = chunk?.isExternal ? chunk.payload : undefined
    if (before || after) files.push({ store, path, before: before ?? NOTHING, after })
  }
  return files
}

/** Among the slots that stay in use. Paper searches the whole file when it meets such a chunk. */
function leadsToWrongChunk(terrain: RegionImage, edits: RegionEdits): boolean {
  const isWrong = (slot: number) => {
    const age = orFailure(() => readAge(terrain.chunk(slot)!))
    return !('failure' in age) && (age.slot ?? slot) !== slot
  }
  return terrain.slots().some((slot) => edits.get(slot) !== null && isWrong(slot))
}

function recordOf(permit: RegionPermit, stores: RegionStores, edits: StoreEdits): Omit<UndoRecord, 'files'> {
  const slots = Object.fromEntries(STORES.map((store) => [store, [...(edits[store]?.keys() ?? [])]]))
  const left: UndoRecord['left'] = {}
  for (const slot of new Set(Object.values(slots).flat())) {
    const edit = edits.region?.get(slot)
    const hasTerrain = edit === undefined ? stores.region.has(slot) : edit !== null
    if (hasTerrain) left[slot] = inhabitedTimeOf(() => edit ?? stores.region.chunk(slot)) ?? null
  }
  return { dimension: permit.dimension, region: permit.region, slots, left }
}
