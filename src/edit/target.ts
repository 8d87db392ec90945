import { basename, dirname, resolve } from 'node:path'
import { RussetError, UsageError } from '../codec/errors.ts'
import {
  aboveRegionFolder,
  type Dimension,
  dimensionIdOf,
  holdsOnlyMcRegion,
  locate,
  OVERWORLD,
  refuseForeignDimension,
  STORES,
  type Store,
  type World,
} from '../world/layout.ts'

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
  const { worlds, otherWorlds, dimension } = locate(aboveRegionFolder(resolve(path)))
  const targetsIn = (world: World) => world.dimensions.map((dimension) => ({ world, dimension }))
  const own = dimension ? [{ world: worlds[0]!, dimension }] : worlds.flatMap(targetsIn)
  const id = name === undefined ? OVERWORLD : dimensionIdOf(name)
  const found =
    own.find(({ dimension }) => dimension.id === id) ??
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

export function refuseOtherFormats(dimension: Dimension): void {
  refuseForeignDimension(dimension)
  if (holdsOnlyMcRegion(dimension)) {
    const reason = 'its chunks are in the McRegion (.mcr) format; only Anvil (.mca) is supported'
    throw new RussetError('foreign-format', reason, { place: dimension.dir })
  }
}

/** The dimension whose stores these are. A Nether's terrain paired with the overworld's entities wipes mobs. */
export function folderOfStores(folders: Partial<Record<Store, string | undefined>>): string | undefined {
  const given = STORES.flatMap((store) => (folders[store] ? { store, path: resolve(folders[store]) } : []))
  const dir = given[0] && dirname(given[0].path)
  const stray = given.find(({ store, path }) => basename(path) !== store || dirname(path) !== dir)
  if (!stray) return dir
  const reason =
    'the region, entities and poi folders must have those names, and lie side by side in one dimension'
  throw new UsageError('mixed-folders', reason, { place: stray.path })
}
