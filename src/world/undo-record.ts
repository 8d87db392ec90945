// What a change keeps about one region so that it can be undone: a JSON record, and a body for each old file.
import { linkSync, readFileSync, rmSync, statSync } from 'node:fs'
import { basename, join } from 'node:path'
import { messageOf, RussetError } from '../codec/errors.ts'
import type { Position } from '../region/coordinates.ts'
import { type Allocate, readIfPresent } from '../region/region-folder.ts'
import { syncFolder, writeDurably } from './durable-files.ts'
import { fingerprint, type Replacement } from './file-swap.ts'
import type { Store } from './layout.ts'
import { packSectors, unpackSectors } from './undo-body.ts'

export interface UndoRecord {
  dimension: { id: string; path: string }
  region: Position
  /** The slots that were set or cleared, also those that were empty already. */
  slots: Partial<Record<Store, number[]>>
  /** By slot, the InhabitedTime that the change left, where that is not zero. */
  inhabited: Record<number, number>
  files: SavedFile[]
}

export interface SavedFile {
  store: Store
  name: string
  size: number
  /** Fingerprints. */
  before: string
  after: string
  /** The fingerprint of a body of packed sectors. Without it the body is the whole old file. */
  packed?: string
}

export interface ChangedFile extends Replacement {
  store: Store
  /** The sectors that need no saving, if the new file can be relied on for them. */
  carried?: Uint8Array | undefined
}

/** Up to this share of a file may be kept needlessly, for the sake of linking it in place of copying it. */
const MAX_NEEDLESS_SHARE = 1 / 8

/** Returns the bytes that the record takes. */
export function saveRecord(
  path: string,
  record: Omit<UndoRecord, 'files'>,
  changed: ChangedFile[],
  allocate: Allocate,
): number {
  const model = statSync(join(path, '..'))
  let total = 0
  const files = changed.map((file, index): SavedFile => {
    const { store, before, after, carried } = file
    const isMostlyGone = !carried || carried.reduce((a, b) => a + b, 0) <= carried.length * MAX_NEEDLESS_SHARE
    const isLinked = isMostlyGone && tryLink(file.path, bodyPath(path, index))
    const packed = !isLinked && carried ? packSectors(before, carried, allocate) : undefined
    if (!isLinked) writeDurably(bodyPath(path, index), packed ?? before, model)
    total += (packed ?? before).length
    return {
      store,
      name: basename(file.path),
      size: before.length,
      before: fingerprint(before),
      after: fingerprint(after),
      ...(packed && { packed: fingerprint(packed) }),
    }
  })
  const json = JSON.stringify({ ...record, files })
  const bytes = Buffer.from(`${json}\n${fingerprint(Buffer.from(json))}\n`)
  writeDurably(path, bytes, model)
  syncFolder(join(path, '..'))
  return total + bytes.length
}

export function readRecord(path: string): UndoRecord {
  const [json = '', check] = readFileSync(path, 'utf8').split('\n')
  if (fingerprint(Buffer.from(json)) !== check) throw damaged(path, 'its checksum is wrong')
  return JSON.parse(json)
}

/** A file as it was before the change: exactly, if `current` is as the change left it; else its edited chunks. */
export function readOldFile(path: string, index: number, saved: SavedFile, current: Buffer): Buffer {
  const place = bodyPath(path, index)
  const body = readIfPresent(place)
  if (!body) throw damaged(place, 'it is missing')
  if (fingerprint(body) !== (saved.packed ?? saved.before)) throw damaged(place, 'its checksum is wrong')
  if (saved.packed === undefined) return body
  try {
    return unpackSectors(body, saved.size, fingerprint(current) === saved.after ? current : undefined)
  } catch (error) {
    throw damaged(place, messageOf(error))
  }
}

/** The record goes first, so that there is never one without its bodies. */
export function removeRecord(path: string): void {
  rmSync(path, { force: true })
  for (let index = 0; statSync(bodyPath(path, index), { throwIfNoEntry: false }); index++) {
    rmSync(bodyPath(path, index))
  }
}

function bodyPath(recordPath: string, index: number): string {
  return `${recordPath}.${index}`
}

function tryLink(from: string, to: string): boolean {
  try {
    linkSync(from, to)
    return true
  } catch {
    // Another disk, a file system without links, or no old file: a copy does as well.
    return false
  }
}

function damaged(place: string, why: string): RussetError {
  return new RussetError('bad-undo-data', `this undo data is damaged: ${why}`, { place })
}
