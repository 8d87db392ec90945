import { existsSync, lstatSync, readFileSync, statSync } from 'node:fs'
import { basename, dirname, join, relative, resolve, sep } from 'node:path'
import { RussetError, UsageError } from '../codec/errors.ts'
import { parseProperties } from '../codec/properties.ts'
import { realPathOf } from '../codec/real-path.ts'
import { mcRegionsIn, namesIn, regionsIn } from '../region/region-folder.ts'
import { settingIn } from './yaml-settings.ts'

export const OVERWORLD = 'minecraft:overworld'
export const NETHER = 'minecraft:the_nether'
export const END = 'minecraft:the_end'
export const VANILLA_DIMENSIONS = [OVERWORLD, NETHER, END]

/** The three folders of region files that together hold a chunk. Terrain comes first. */
export const STORES = ['region', 'entities', 'poi'] as const
export type Store = (typeof STORES)[number]

export interface World {
  /** The folder with `level.dat` and `session.lock`, with links resolved. */
  root: string
  /** The folder that it was found in. */
  parent: string
  /** Its name there. */
  name: string
  /** The folder with the server's settings, as far as one can tell. */
  serverDir: string
  dimensions: Dimension[]
}

export interface Dimension {
  /** A namespaced id, or for the dimensions of older mods their folder's name, such as `DIM7`. */
  id: string
  /** The folder that holds `region/`. */
  dir: string
}

export interface Located {
  worlds: World[]
  /** Worlds in a server folder that are not the server's own: those of plugins, and backups. */
  otherWorlds: World[]
  /** Set when the path is one dimension inside a world. */
  dimension?: Dimension
}

const BUKKIT_SUFFIX = /_(nether|the_end)$/
const NOT_DIMENSIONS = new Set([...STORES, 'data'])
const MAX_DIMENSION_DEPTH = 6

/** What is at an absolute path: a world, a dimension of one, or a server folder. */
export function locate(path: string): Located {
  if (!isFolder(path)) {
    const reason = existsSync(path) ? "this is a file; give the world's folder" : 'there is no such folder'
    throw new UsageError('no-world', reason, { place: path })
  }
  refuseForeignWorld(path)
  for (const dir of [respelt(path), realPathOf(path)]) {
    const root = enclosingWorld(dir)
    if (root === undefined) continue
    const world = openWorld(root)
    const dimension = { id: dimensionId(relative(root, dir)), dir: join(world.root, relative(root, dir)) }
    return { worlds: [world], otherWorlds: [], dimension }
  }
  if (isWorld(path)) return { worlds: [openWorld(path)], otherWorlds: [] }
  return locateInServer(path)
}

/** Where case does not count, `dim1` leads to the End, which is known only as `DIM1`. */
function respelt(path: string): string {
  return lstatSync(path).isSymbolicLink() ? path : join(dirname(path), basename(realPathOf(path)))
}

/** A path to a `region` folder stands for its dimension. Any other path is returned as it is. */
export function aboveRegionFolder(path: string): string {
  return basename(path) === 'region' && !isFolder(join(path, 'region')) ? dirname(path) : path
}

export function openWorld(path: string, serverDir = serverDirAbove(path)): World {
  const root = realPathOf(path)
  const candidates = [root, ...subfolders(root).filter((dir) => basename(dir) !== 'dimensions')]
  const dimensions = [...candidates, ...foldersBelow(join(root, 'dimensions'), MAX_DIMENSION_DEPTH)]
    .filter(holdsChunks)
    .map((dir) => ({ id: dimensionId(relative(root, dir)), dir }))
  return { root, parent: dirname(path), name: basename(path), serverDir, dimensions }
}

/** Bukkit can keep worlds in a subfolder. */
function serverDirAbove(world: string): string {
  const parent = dirname(world)
  return [parent, dirname(parent)].find((dir) => existsSync(join(dir, 'server.properties'))) ?? parent
}

/** The same for the three worlds into which Bukkit splits one. */
export function familyOf({ parent, name }: World): string {
  return join(parent, name.replace(BUKKIT_SUFFIX, ''))
}

/** The worlds that may hold this one's player files: Bukkit keeps all of them in the server's first world. */
export function playerWorldsOf(world: World): string[] {
  const first = firstWorldOf(world)
  // Without the server's settings, any Bukkit world beside this one may be the first.
  const others = first
    ? [first]
    : isBukkitWorld(world.root)
      ? subfolders(world.parent).filter(isBukkitWorld)
      : []
  const siblings = [familyOf(world), ...others]
  return [...new Set([world.root, ...siblings.filter(isFolder).map((dir) => realPathOf(dir))])]
}

/** The folder that `level-name` names in this world's server, if there is one. */
export function firstWorldOf({ serverDir }: World): string | undefined {
  const name = levelNameIn(serverDir)
  return name === undefined ? undefined : [resolve(containerOf(serverDir), name)].find(isFolder)
}

export function isBukkitWorld(dir: string): boolean {
  return existsSync(join(dir, 'uid.dat'))
}

/** The id of a dimension as people name it: `the_end`, `nether`, `-1`, `DIM1`, or in full. */
export function dimensionIdOf(name: string): string {
  const short = name.replace(/^DIM(?=-?\d+$)/, '')
  if (/^-?\d+$/.test(short)) return [NETHER, OVERWORLD, END][Number(short) + 1] ?? `DIM${short}`
  return name.includes(':') ? name : `minecraft:${name.replace(/^(nether|end)$/, 'the_$1')}`
}

/** The id that Bukkit gives a plugin's world, whichever kind of dimension it is. */
export function bukkitIdOf(worldName: string): string {
  return `minecraft:${worldName.toLowerCase().replaceAll(' ', '_')}`
}

/** From 26.1, a plugin's End is told only by its dragon. */
export function isAnEnd({ id, dir }: Dimension): boolean {
  return id === END || existsSync(join(dir, 'data', 'minecraft', 'ender_dragon_fight.dat'))
}

/** Throws if a dimension's chunks are in some other format than Anvil. */
export function refuseForeignDimension({ dir }: Dimension): void {
  const names = namesIn(join(dir, 'region'))
  if (names.some((name) => name.endsWith('.b_linear'))) throw foreign('Buffered Linear', dir)
  // Forks give their variants names of their own, such as `.o_linear`.
  if (names.some((name) => /\.\w*linear$/.test(name))) throw foreign('Linear', dir)
  if (isFolder(join(dir, 'region3d'))) throw foreign('Cubic Chunks', dir)
}

/** Conversion to Anvil leaves the `.mcr` files behind, so they count only where there is nothing newer. */
export function holdsOnlyMcRegion({ dir }: Dimension): boolean {
  const folder = join(dir, 'region')
  return mcRegionsIn(folder).length > 0 && regionsIn(folder).length === 0
}

function refuseForeignWorld(path: string): void {
  if (existsSync(join(path, 'db', 'CURRENT'))) throw foreign("Bedrock Edition's LevelDB", path)
  if (namesIn(path).some((name) => name.endsWith('.slime'))) throw foreign('Slime', path)
}

function foreign(format: string, place: string): RussetError {
  const reason = `its chunks are in the ${format} format; only Anvil (.mca) is supported`
  return new RussetError('foreign-format', reason, { place })
}

function locateInServer(dir: string): Located {
  const folder = containerOf(dir)
  const all = subfolders(folder).filter(isWorld)
  const families = new Set(all.map((path) => basename(path).replace(BUKKIT_SUFFIX, '')))
  const name = levelNameIn(dir) ?? (families.size === 1 ? [...families][0]! : 'world')
  const own = ['', '_nether', '_the_end'].map((suffix) => resolve(folder, name + suffix)).filter(isWorld)
  if (own.length === 0) {
    const found = all.map((path) => basename(path)).join(', ')
    const reason = found
      ? `there is no world named "${name}" here; give the path of one of these: ${found}`
      : 'this is neither a world nor a server folder with one'
    throw new UsageError('no-world', reason, { place: dir })
  }
  // Taken for a world of its own, a dimension would be without its lock, its spawn and its players.
  const outer = enclosingWorld(own[0]!) ?? enclosingWorld(realPathOf(own[0]!))
  if (outer !== undefined && !hasLevel(own[0]!)) {
    const reason = `this is only a part of a world; give ${outer}, or one dimension such as ${own[0]}`
    throw new UsageError('no-world', reason, { place: dir })
  }
  const open = (path: string) => openWorld(path, levelNameIn(dir) === undefined ? undefined : dir)
  return { worlds: own.map(open), otherWorlds: all.filter((path) => !own.includes(path)).map(open) }
}

function containerOf(serverDir: string): string {
  const container = settingIn(join(serverDir, 'bukkit.yml'), 'settings', 'world-container')
  return typeof container === 'string' ? resolve(serverDir, container) : serverDir
}

function levelNameIn(dir: string): string | undefined {
  const path = join(dir, 'server.properties')
  if (!existsSync(path)) return undefined
  return parseProperties(readFileSync(path)).get('level-name') || 'world'
}

/** The world whose lock covers a dimension's folder. */
function enclosingWorld(path: string): string | undefined {
  if (!holdsChunks(path) && !isFolder(join(path, 'data'))) return undefined
  const parts = path.split(sep)
  const at = parts.lastIndexOf('dimensions', -3)
  const aboveDimensions = at > 0 ? parts.slice(0, at).join(sep) : undefined
  if (aboveDimensions !== undefined && hasLevel(aboveDimensions)) return aboveDimensions
  if (!holdsChunks(path)) return undefined
  const parent = dirname(path)
  const clues = [/^DIM-?\d+$/.test(basename(path)), !hasLevel(path), hasLevel(parent) && isWorld(parent)]
  return clues.filter(Boolean).length >= 2 ? parent : undefined
}

function dimensionId(pathInWorld: string): string {
  const [first, namespace, ...path] = pathInWorld.split(sep)
  if (first === 'dimensions') return `${namespace}:${path.join('/')}`
  return first === '' ? OVERWORLD : first === 'DIM-1' ? NETHER : first === 'DIM1' ? END : first!
}

function isWorld(dir: string): boolean {
  if (existsSync(join(dir, 'server.properties')) && !holdsChunks(dir)) return false
  return (
    hasLevel(dir) ||
    holdsChunks(dir) ||
    ['DIM-1', 'DIM1', 'dimensions'].some((name) => isFolder(join(dir, name)))
  )
}

function hasLevel(dir: string): boolean {
  return ['level.dat', 'level.dat_old', 'session.lock'].some((name) => existsSync(join(dir, name)))
}

function holdsChunks(dir: string): boolean {
  return isFolder(join(dir, 'region')) || isFolder(join(dir, 'region3d'))
}

function foldersBelow(dir: string, depth: number): string[] {
  if (depth === 0) return []
  return subfolders(dir)
    .filter((path) => !NOT_DIMENSIONS.has(basename(path)) || holdsChunks(path))
    .flatMap((path) => [path, ...foldersBelow(path, depth - 1)])
}

function subfolders(dir: string): string[] {
  return namesIn(dir)
    .map((name) => join(dir, name))
    .filter(isFolder)
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory()
  } catch {
    return false
  }
}
