// Which folder a dimension's id stands for.
import { join, relative, sep } from 'node:path'
import { RussetError } from '../../codec/errors.ts'
import { isValidId } from '../chunk/block-state.ts'
import {
  type Dimension,
  END,
  holdsOnlyMcRegion,
  isBukkitWorld,
  isFolder,
  type Located,
  NETHER,
  OVERWORLD,
  refuseForeignDimension,
  type World,
} from '../layout.ts'
import { dataVersionOf, isAnvil } from '../level.ts'

export interface Placed {
  world: World
  dimension: Dimension
}

/** 26.1-snapshot-6 moved the game's own dimensions into `dimensions/`. */
const FIRST_UNIFORM_DATA_VERSION = 4772
const OLD_FOLDERS = new Map([
  [OVERWORLD, { folder: '', bukkitSuffix: '' }],
  [NETHER, { folder: 'DIM-1', bukkitSuffix: '_nether' }],
  [END, { folder: 'DIM1', bukkitSuffix: '_the_end' }],
])

/** One for each id. Upgrades and moves to Bukkit leave folders behind that the server no longer reads. */
export function dimensionsIn({ worlds, dimension }: Located): Placed[] {
  const all = worlds.flatMap((world) =>
    (dimension ? [dimension] : world.dimensions).map((each) => ({ world, dimension: each })),
  )
  const byId = new Map<string, Placed>()
  for (const placed of all) {
    const rival = byId.get(placed.dimension.id)
    if (!rival || rankOf(placed) > rankOf(rival)) byId.set(placed.dimension.id, placed)
  }
  for (const placed of byId.values()) refuseForeignDimension(placed.dimension)
  return [...byId.values()]
}

/** Where the game would look for a dimension that has no folder yet. */
export function placeFor(worlds: World[], id: string): Placed {
  const first = worlds[0]!
  const isUniform =
    (dataVersionOf(first) ?? 0) >= FIRST_UNIFORM_DATA_VERSION ||
    isFolder(join(first.root, 'dimensions', 'minecraft', 'overworld'))
  const old = isUniform ? undefined : OLD_FOLDERS.get(id)
  if (old) {
    const name = first.name + old.bukkitSuffix
    const world = isBukkitWorld(first.root) ? worlds.find((each) => each.name === name) : first
    if (world) return { world, dimension: { id, dir: join(world.root, old.folder) } }
    const reason = `Bukkit keeps ${id} in a world of its own, ${name}; let the server make it, and open the server's folder`
    throw new RussetError('bad-dimension', reason, { place: first.root })
  }
  const parts = id.replace(':', '/').split('/')
  if (!isValidId(id) || parts.some((part) => /^\.*$/.test(part))) {
    throw new RussetError('bad-dimension', `"${id}" is not a namespaced id, such as example:mining`)
  }
  return { world: first, dimension: { id, dir: join(first.root, 'dimensions', ...parts) } }
}

/** In a world that was converted, the game no longer reads what `.mcr` files are left. */
export function isInMcRegion({ world, dimension }: Placed): boolean {
  return holdsOnlyMcRegion(dimension) && !isAnvil(world)
}

/** Of two folders with one id, the server reads the one that ranks higher. */
export function rankOf({ world, dimension: { id, dir } }: Placed): number {
  if (relative(world.root, dir).startsWith(`dimensions${sep}`)) return 2
  const suffix = OLD_FOLDERS.get(id)?.bukkitSuffix
  return suffix && world.name.endsWith(suffix) ? 1 : 0
}
