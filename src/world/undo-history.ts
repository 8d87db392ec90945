// The changes to a world that can still be undone, each a folder of records.
import { randomBytes } from 'node:crypto'
import { readFileSync, rmSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { messageOf, RussetError } from '../codec/errors.ts'
import { namesIn } from '../region/region-folder.ts'
import { makeFolder, syncFolder, writeDurably } from './durable-files.ts'
import type { World } from './layout.ts'
import { seedOf } from './level.ts'

const FORMAT_VERSION = 1
const CHANGE_ID = /^\d{14}-[0-9a-f]{6}$/
const MANIFEST = 'change.json'

export interface Change {
  /** The same in every world that the change touched. Later changes sort later. */
  id: string
  description: string
  /** ISO times. */
  madeAt: string
  expiresAt: string
  seed?: string | undefined
}

/** Beside the world and not in it, so that backups of the world shrink. */
export function stateFolderOf({ root }: World): string {
  return join(dirname(root), '.russet', 'worlds', basename(root))
}

export function changeFolderOf(world: World, id: string): string {
  return join(undoFolderOf(world), id)
}

export function recordPathIn(changeFolder: string, key: string): string {
  return join(changeFolder, `${key}.record`)
}

export function recordsOf(world: World, id: string): string[] {
  const folder = changeFolderOf(world, id)
  return namesIn(folder)
    .filter((name) => name.endsWith('.record'))
    .map((name) => join(folder, name))
}

/** After every id that these worlds have, even if the clock was set back. */
export function newChangeId(worlds: World[]): string {
  const taken = worlds.flatMap(idsOf).map((id) => Number.parseInt(id, 10) + 1)
  return `${String(Math.max(Date.now(), ...taken)).padStart(14, '0')}-${randomBytes(3).toString('hex')}`
}

export function startChange(world: World, change: Change): void {
  const folder = changeFolderOf(world, change.id)
  try {
    makeFolder(folder, statSync(world.root))
    const manifest = { version: FORMAT_VERSION, ...change, seed: seedOf(world) }
    writeDurably(join(folder, MANIFEST), Buffer.from(JSON.stringify(manifest)), statSync(folder))
    syncFolder(folder)
  } catch (cause) {
    const reason = `undo data cannot be written here (${messageOf(cause)}); make room or allow it, or go without undo`
    throw new RussetError('cannot-keep-undo', reason, { place: folder, cause })
  }
}

/** Oldest first. One that was killed while its manifest was written has changed nothing, and is left out. */
export function changesOf(world: World): Change[] {
  return idsOf(world).flatMap((id) =>
    recordsOf(world, id).length > 0 ? readManifest(world, id) : (manifestIfReadable(world, id) ?? []),
  )
}

export function hasExpired({ expiresAt }: Pick<Change, 'expiresAt'>): boolean {
  return Date.parse(expiresAt) <= Date.now()
}

export function bytesOfChange(world: World, id: string): number {
  const folder = changeFolderOf(world, id)
  return namesIn(folder).reduce((sum, name) => sum + statSync(join(folder, name)).size, 0)
}

export function removeChange(world: World, id: string): void {
  // Records first: what a kill leaves is then a smaller change, not a damaged one.
  for (const record of recordsOf(world, id)) rmSync(record)
  rmSync(changeFolderOf(world, id), { recursive: true, force: true })
}

/** Removes changes that have expired or that changed nothing. One that cannot be read is left. */
export function tidyChanges(world: World): void {
  for (const id of idsOf(world)) {
    const change = manifestIfReadable(world, id)
    if (recordsOf(world, id).length === 0 || (change && hasExpired(change))) removeChange(world, id)
  }
}

function manifestIfReadable(world: World, id: string): Change | undefined {
  try {
    return readManifest(world, id)
  } catch {
    return undefined
  }
}

function readManifest(world: World, id: string): Change {
  const place = join(changeFolderOf(world, id), MANIFEST)
  let manifest: Change & { version: unknown }
  try {
    manifest = JSON.parse(readFileSync(place, 'utf8'))
  } catch (cause) {
    throw new RussetError('bad-undo-data', `this undo data is damaged: ${messageOf(cause)}`, { place, cause })
  }
  const { version, ...change } = manifest
  if (version !== FORMAT_VERSION) {
    throw new RussetError('newer-format', 'this undo data was written by a newer Russet', { place })
  }
  return { ...change, id }
}

function idsOf(world: World): string[] {
  return namesIn(undoFolderOf(world)).filter((name) => CHANGE_ID.test(name))
}

function undoFolderOf(world: World): string {
  return join(stateFolderOf(world), 'undo')
}
