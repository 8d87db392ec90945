// The changes to a world that can still be undone, each a folder of records.
import { randomBytes } from 'node:crypto'
import { existsSync, rmSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import { messageOf, RussetError } from '../codec/errors.ts'
import { syncFolder } from '../codec/sync-folder.ts'
import { namesIn, readIfPresent, regionsIn } from '../region/region-folder.ts'
import { makeFolder, writeDurably } from './durable-files.ts'
import { orFailure } from './failure.ts'
import { type Dimension, isFolder, type World } from './layout.ts'
import { seedIn, seedOf } from './level.ts'
import { recordsIn, UNDO_FORMAT_VERSION } from './undo-record.ts'

const CHANGE_ID = /^\d{14}-[0-9a-f]{6}$/
const MANIFEST = 'change.json'
const BUKKIT_DIMENSIONS = [
  { suffix: '_nether', from: 'DIM-1', to: 'the_nether' },
  { suffix: '_the_end', from: 'DIM1', to: 'the_end' },
]

export interface Change {
  /** The same in every world that the change touched. Later changes sort later. */
  id: string
  description: string
  /** ISO times. Undo data that no longer says when it expires is kept. */
  madeAt: string
  expiresAt?: string | undefined
}

interface Manifest extends Change {
  version: number
  seed?: string | undefined
  /** The paths of the dimensions that the world had. */
  dimensions?: string[] | undefined
  /** By path, for those with a seed of their own. */
  dimensionSeeds?: Record<string, string | undefined> | undefined
}

/** The part of a change that is in one world. */
export interface StoredChange extends Manifest {
  world: World
  folder: string
}

/** Beside the world and not in it, so that backups of the world shrink. */
export function stateFolderOf({ root }: Pick<World, 'root'>): string {
  return join(dirname(root), '.russet', 'worlds', basename(root))
}

export function pathInWorld({ root }: World, { dir }: Dimension): string {
  return relative(root, dir).replaceAll(sep, '/')
}

export function changeFolderOf(world: World, id: string): string {
  return join(undoFolderOf(world), id)
}

/** Wherever an earlier change may have its records. */
export function changeFoldersOf(world: World, id: string): string[] {
  return undoFoldersOf(world).map((folder) => join(folder, id))
}

/** Laid out like a world, for the old chunks that an undo did not put back. */
export function leftAloneFolderIn(changeFolder: string): string {
  return join(changeFolder, 'left-alone')
}

/** Returns the new change's id. */
export function startChange(worlds: World[], description: string, expiresAt: Date): string {
  let place = undoFolderOf(worlds[0]!)
  try {
    const id = newChangeId(worlds)
    const change = { id, description, madeAt: new Date().toISOString(), expiresAt: expiresAt.toISOString() }
    for (const world of worlds) {
      place = undoFolderOf(world)
      const manifest: Manifest = { version: UNDO_FORMAT_VERSION, ...change, ...identityOf(world) }
      const folder = changeFolderOf(world, id)
      makeFolder(folder, statSync(world.root))
      writeDurably(join(folder, MANIFEST), [Buffer.from(JSON.stringify(manifest))], statSync(folder))
      syncFolder(folder)
    }
    return id
  } catch (cause) {
    const reason = `undo data cannot be written here (${messageOf(cause)}); make room or allow it, or go without undo`
    throw new RussetError('cannot-keep-undo', reason, { place, cause })
  }
}

export function changesOf(world: World): StoredChange[] {
  return undoFoldersOf(world).flatMap((parent) =>
    idsIn(parent).map((id) => ({ ...readManifest(join(parent, id)), id, world, folder: join(parent, id) })),
  )
}

export function hasExpired({ expiresAt }: Change): boolean {
  return expiresAt !== undefined && Date.parse(expiresAt) <= Date.now()
}

/** Whether all that is left of it are the chunks that its undo did not put back. */
export function isUndone({ folder }: StoredChange): boolean {
  return existsSync(leftAloneFolderIn(folder)) && recordsIn(folder).length === 0
}

export function removeChange({ folder }: StoredChange): void {
  // Records first: what a kill leaves is then a smaller change, not a damaged one.
  for (const record of recordsIn(folder)) rmSync(record, { force: true })
  rmSync(folder, { recursive: true, force: true })
}

/** Removes changes that have expired or that hold nothing. What cannot be removed does not stop a new change. */
export function tidyChanges(world: World): void {
  const changes = orFailure(() => changesOf(world))
  if ('failure' in changes) return
  for (const change of changes.filter(({ version }) => version <= UNDO_FORMAT_VERSION)) {
    orFailure(() => {
      const isEmpty = recordsIn(change.folder).length === 0 && !isUndone(change)
      if (isEmpty || hasExpired(change)) removeChange(change)
    })
  }
}

function identityOf(world: World): Pick<Manifest, 'seed' | 'dimensions' | 'dimensionSeeds'> {
  const seeds = new Map(world.dimensions.map((each) => [pathInWorld(world, each), seedIn(each.dir)]))
  return { seed: seedOf(world), dimensions: [...seeds.keys()], dimensionSeeds: Object.fromEntries(seeds) }
}

/** After every id that these worlds have, even if the clock was set back. */
function newChangeId(worlds: World[]): string {
  const taken = worlds.flatMap(undoFoldersOf).flatMap(idsIn)
  const time = Math.max(Date.now(), ...taken.map((id) => Number.parseInt(id, 10) + 1))
  return `${String(time).padStart(14, '0')}-${randomBytes(3).toString('hex')}`
}

/** Records can be checked and undone on their own, so a damaged manifest does not cost the change. */
function readManifest(folder: string): Omit<Manifest, 'id'> {
  const text = String(readIfPresent(join(folder, MANIFEST)))
  const parsed = orFailure(() => ({ manifest: Object(JSON.parse(text)) as Partial<Manifest> }))
  const manifest = 'failure' in parsed ? {} : parsed.manifest
  const madeAt = new Date(Number.parseInt(basename(folder), 10)).toISOString()
  return { version: UNDO_FORMAT_VERSION, description: 'change', madeAt, ...manifest }
}

function idsIn(undoFolder: string): string[] {
  return namesIn(undoFolder).filter((name) => CHANGE_ID.test(name))
}

/** Paper 26.1 moves Bukkit's Nether and End into the first world, which so inherits their undo data. */
function undoFoldersOf({ root }: World): string[] {
  const merged = BUKKIT_DIMENSIONS.filter(
    ({ suffix, from, to }) =>
      isFolder(join(root, 'dimensions', 'minecraft', to)) &&
      regionsIn(join(root + suffix, from, 'region')).length === 0,
  )
  return ['', ...merged.map(({ suffix }) => suffix)].map((suffix) => undoFolderOf({ root: root + suffix }))
}

function undoFolderOf(world: Pick<World, 'root'>): string {
  return join(stateFolderOf(world), 'undo')
}
