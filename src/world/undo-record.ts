/**
 * What a change keeps about one region so that it can be undone. A record is one file: a line with the version
 * and a fingerprint, the JSON that the fingerprint is of, and a body for each old file.
 */
import { linkSync, rmSync, type Stats, statfsSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { syncFolder } from '../codec/sync-folder.ts'
import type { Position } from '../region/coordinates.ts'
import { type Allocate, namesIn, readIfPresent } from '../region/region-folder.ts'
import { type Access, writeDurably } from './durable-files.ts'
import { fingerprint, type Replacement } from './file-swap.ts'
import { STORES, type Store } from './layout.ts'
import { packSectors, unpackSectors } from './undo-body.ts'

export const UNDO_FORMAT_VERSION = 1

export interface UndoRecord {
  dimension: { id: string; path: string }
  region: Position
  /** The slots that were set or cleared, also those that were empty already. */
  slots: Partial<Record<Store, number[]>>
  /** For those where the change left terrain: its InhabitedTime, or null if that cannot be read. */
  left: Record<number, number | null>
  files: SavedFile[]
}

export interface SavedFile {
  store: Store
  name: string
  size: number
  /** Fingerprints. */
  before: string
  after: string
  /** Missing if there was no old file. The owner is left out if it is the folder's, since worlds change hands. */
  access?: Partial<Access> | undefined
  /** Missing if the old file itself is kept beside the record. */
  bodyLength?: number | undefined
  /** The fingerprint of a body of packed sectors. Without it the body is the whole old file. */
  packed?: string | undefined
}

export interface ChangedFile extends Replacement {
  store: Store
  /** The sectors that need no saving, if the new file can be relied on for them. */
  carried?: Uint8Array | undefined
}

const FIRST_LINE = /^(\d+) (([0-9a-f]+)x[0-9a-f]+)\n/
const MAX_FIRST_LINE = 64
/** Up to this share of a file may be kept needlessly, for the sake of linking it in place of copying it. */
const MAX_NEEDLESS_SHARE = 1 / 8
/** On a fuller disk nothing is kept needlessly, so that each region leaves more room than it found. */
const MIN_FREE_SHARE = 1 / 10

export function recordPathIn(changeFolder: string, key: string): string {
  return join(changeFolder, `${key}.record`)
}

export function recordsIn(changeFolder: string): string[] {
  return namesIn(changeFolder)
    .filter((name) => name.endsWith('.record'))
    .map((name) => join(changeFolder, name))
}

/** Returns the bytes that the record takes. */
export function saveRecord(
  path: string,
  record: Omit<UndoRecord, 'files'>,
  staged: [ChangedFile, Stats | undefined][],
  allocate: Allocate,
): number {
  const bodies: Buffer[] = []
  let total = 0
  const files = staged.map(([file, old], index): SavedFile => {
    const { store, before, after, carried } = file
    // A kill can leave any file but the first in the world, where a server would write into the linked one.
    const isLinked = index === 0 && isWorthLinking(file) && tryLink(file.path, linkPathOf(path))
    const packed = !isLinked && carried ? packSectors(before, carried, allocate) : undefined
    const body = packed ?? before
    if (!isLinked) bodies.push(body)
    total += body.length
    return {
      store,
      name: basename(file.path),
      size: before.length,
      before: fingerprint(before),
      after: fingerprint(after),
      access: old && accessOf(old, statSync(dirname(file.path))),
      bodyLength: isLinked ? undefined : body.length,
      packed: packed && fingerprint(packed),
    }
  })
  const json = Buffer.from(JSON.stringify({ ...record, files }))
  const head = Buffer.concat([Buffer.from(`${UNDO_FORMAT_VERSION} ${fingerprint(json)}\n`), json])
  writeDurably(path, [head, ...bodies], statSync(dirname(path)))
  syncFolder(dirname(path))
  return head.length + total
}

export function readRecord(path: string): UndoRecord & { bodiesAt: number } {
  const readStart = (length: number) => readIfPresent(path, undefined, length) ?? Buffer.alloc(0)
  const [line, version, check, length = ''] =
    FIRST_LINE.exec(readStart(MAX_FIRST_LINE).toString('latin1')) ?? []
  if (line === undefined) throw damaged(path, 'its first line is wrong')
  if (Number(version) > UNDO_FORMAT_VERSION) throw newerFormat(path)
  const bodiesAt = line.length + Number.parseInt(length, 16)
  const json = readStart(bodiesAt).subarray(line.length)
  if (fingerprint(json) !== check) throw damaged(path, 'its checksum is wrong')
  const record: UndoRecord = JSON.parse(json.toString())
  // Root may be undoing from a folder that others can write to.
  const isOfRegion = ({ store, name }: SavedFile) =>
    STORES.includes(store) && /^[rc][-.\d]+mc[ac]$/.test(name)
  if (!record.files.every(isOfRegion)) throw damaged(path, 'it names a file that is not of a region')
  return { ...record, bodiesAt }
}

/**
 * The files as they were before the change: exactly, where `currents` are as the change left them, and
 * otherwise their edited chunks.
 */
export function readOldFiles(
  path: string,
  { files, bodiesAt }: ReturnType<typeof readRecord>,
  currents: { bytes: Buffer; fingerprint: string }[],
  allocate: Allocate,
): Buffer[] {
  const record = readIfPresent(path, allocate) ?? Buffer.alloc(0)
  let end = bodiesAt
  return files.map(({ name, size, before, after, bodyLength, packed }, index) => {
    const current = currents[index]!
    end += bodyLength ?? 0
    if (current.fingerprint === before) return current.bytes
    const body =
      bodyLength === undefined
        ? readIfPresent(linkPathOf(path), allocate)
        : record.subarray(end - bodyLength, end)
    if (!body || fingerprint(body) !== (packed ?? before)) {
      throw damaged(path, `its copy of ${name} ${body ? 'has a wrong checksum' : 'is missing'}`)
    }
    if (packed === undefined) return body
    if (current.fingerprint !== after) return unpackSectors(body, size, undefined)
    const old = unpackSectors(body, size, current.bytes)
    if (fingerprint(old) !== before) throw damaged(path, `${name} did not come out as it was`)
    return old
  })
}

/** The record goes first, so that there is never one without its old file. */
export function removeRecord(path: string): void {
  for (const file of [path, linkPathOf(path)]) rmSync(file, { force: true })
}

export function newerFormat(place: string): RussetError {
  return new RussetError('newer-format', 'this undo data was written by a newer Russet', { place })
}

function linkPathOf(recordPath: string): string {
  return `${recordPath}.old`
}

function isWorthLinking({ path, before, carried }: ChangedFile): boolean {
  if (before.length === 0) return false
  if (!carried) return true
  if (carried.reduce((a, b) => a + b, 0) > carried.length * MAX_NEEDLESS_SHARE) return false
  const { bavail, blocks } = statfsSync(path)
  return bavail >= blocks * MIN_FREE_SHARE
}

function tryLink(from: string, to: string): boolean {
  try {
    linkSync(from, to)
    return true
  } catch {
    // Another disk, or a file system without links: a copy does as well.
    return false
  }
}

function accessOf({ uid, gid, mode }: Stats, folder: Stats): Partial<Access> {
  return { mode: mode & 0o777, ...(uid !== folder.uid && { uid }), ...(gid !== folder.gid && { gid }) }
}

function damaged(place: string, why: string): RussetError {
  const reason = `this undo data is damaged (${why}); delete it to give up that region`
  return new RussetError('bad-undo-data', reason, { place })
}
