import { basename, dirname, join, resolve } from 'node:path'
import { RussetError, UsageError } from '../codec/errors.ts'
import { realPathOf } from '../codec/real-path.ts'
import {
  aboveRegionFolder,
  type Dimension,
  dimensionIdOf,
  holdsOnlyMcRegion,
  isFolder,
  type Located,
  locate,
  OVERWORLD,
  refuseForeignDimension,
  STORES,
  type Store,
  type World,
} from '../world/layout.ts'
import { rankOf } from '../world/opened/dimension-folders.ts'

/** The dimension that a world tool works on. */
export interface Target {
  world: World
  dimension: Dimension
}

/**
 * The path is a dimension's folder, a world or a server folder. In the last two, `name` picks a dimension or
 * another world of the server; without it that is the overworld, or the only dimension there is.
 */
export function findTarget(path: string, name?: string): Target {
  const { worlds, otherWorlds, dimension } = locateExactly(path)
  const targetsIn = (world: World) => world.dimensions.map((dimension) => ({ world, dimension }))
  const own = dimension ? [{ world: worlds[0]!, dimension }] : worlds.flatMap(targetsIn)
  const id = name === undefined ? OVERWORLD : dimensionIdOf(name)
  const found =
    own.filter(({ dimension }) => dimension.id === id).sort((a, b) => rankOf(b) - rankOf(a))[0] ??
    otherWorlds.filter((world) => world.name === name).flatMap(targetsIn)[0] ??
    (name === undefined && own.length === 1 ? own[0] : undefined) ??
    own.find(({ dimension }) => dimension.id === name)
  if (!found) {
    const known = [...own.map(({ dimension }) => dimension.id), ...otherWorlds.map((world) => world.name)]
    const reason = `there is no dimension ${JSON.stringify(name ?? id)} here${known.length > 0 ? `, only ${known.join(', ')}` : ''}`
    throw new UsageError('no-dimension', reason, { place: path })
  }
  refuseOtherFormats(found.dimension)
  return found
}

/** As `locate`, but a `region` folder stands for its own dimension alone, and never for the world around it. */
export function locateExactly(path: string): Located {
  const given = pathOf(path)
  const dir = aboveRegionFolder(given)
  if (dir !== given && !isFolder(given))
    throw new UsageError('no-world', 'there is no such folder', { place: given })
  const located = locate(dir)
  if (dir === given || located.dimension) return located
  return { ...located, dimension: { id: OVERWORLD, dir: located.worlds[0]!.root } }
}

/** An unset variable in a script must not pass for the current folder. */
export function pathOf(text: string): string {
  if (text.trim() === '') throw new UsageError('no-world', 'a path is empty; write . for the current folder')
  return resolve(text)
}

/** Whether the path itself says which dimension it is, as a world's or a server's does not. */
export function namesDimension(path: string): boolean {
  return locateExactly(path).dimension !== undefined
}

/** By their terrain, which may be a link to the other's. */
export function isSameDimension(...targets: [Target, Target]): boolean {
  const folders = targets.map(({ dimension }) => join(dimension.dir, 'region'))
  return folders.every(isFolder) && realPathOf(folders[0]!) === realPathOf(folders[1]!)
}

export function refuseOtherFormats(dimension: Dimension): void {
  refuseForeignDimension(dimension)
  if (holdsOnlyMcRegion(dimension)) {
    const reason = 'its chunks are in the McRegion (.mcr) format; only Anvil (.mca) is supported'
    throw new RussetError('foreign-format', reason, { place: dimension.dir })
  }
}

/** The dimension whose stores these are. A Nether's terrain paired with the overworld's entities wipes mobs. */
export function folderOfStores(folders: Partial<Record<Store, string | undefined>>): string | undefined {
  const given = STORES.flatMap((store) =>
    folders[store] === undefined ? [] : { store, path: pathOf(folders[store]) },
  )
  const dir = given[0] && dirname(given[0].path)
  const stray = given.find(({ store, path }) => basename(path) !== store || dirname(path) !== dir)
  if (!stray) return dir
  const reason =
    'the region, entities and poi folders must have those names, and lie side by side in one dimension'
  throw new UsageError('mixed-folders', reason, { place: stray.path })
}
