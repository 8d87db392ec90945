// The two dimensions of an import: where chunks come from, and where they go.
import { existsSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { codeOf } from '../../codec/errors.ts'
import { makeFolder } from '../../world/durable-files.ts'
import {
  bukkitIdOf,
  dimensionIdOf,
  isBukkitWorld,
  OVERWORLD,
  VANILLA_DIMENSIONS,
} from '../../world/layout.ts'
import { placeFor } from '../../world/opened/dimension-folders.ts'
import type { WriteOptions } from '../run.ts'
import { findTarget, locateExactly, type Target } from '../target.ts'
import type { Move } from './positions.ts'

/** As `findTarget`, but one of the game's own dimensions need not have a folder yet. */
export function findImportTarget(path: string, name?: string): Target {
  try {
    return findTarget(path, name)
  } catch (error) {
    const id = name === undefined ? OVERWORLD : dimensionIdOf(name)
    if (codeOf(error) !== 'no-dimension' || !VANILLA_DIMENSIONS.includes(id)) throw error
    const { worlds, dimension } = locateExactly(path)
    if (dimension) throw error
    return placeFor(worlds, id)
  }
}

/** Makes the dimension's folder if it is missing. */
export function withFolder(target: Target, { dryRun }: WriteOptions): Target {
  const { world, dimension } = target
  if (dryRun || existsSync(join(dimension.dir, 'region'))) return target
  makeFolder(join(dimension.dir, 'region'), statSync(world.root))
  return { world: { ...world, dimensions: [...world.dimensions, dimension] }, dimension }
}

/** A bare folder of regions, such as an export, is taken for the same dimension as the other side. */
export function dimensionsOf(source: Target, into: Target): Move['dimensions'] {
  const [known, other] = [source, into].map(knownIdOf)
  const from = known ?? other
  if (from === undefined) return undefined
  const to = other ?? from
  if (!isBukkitWorld(source.world.root)) return { from, to }
  // The world of a Bukkit plugin calls itself by its name, whichever kind of dimension it is.
  const name = bukkitIdOf(source.world.name)
  return { from, to, bukkitIds: [name, source.world.root === into.world.root ? name : to] }
}

export function knownIdOf({ world, dimension: { id, dir } }: Target): string | undefined {
  const isBare = dir === world.root && !existsSync(join(dir, 'level.dat'))
  return isBare && id === OVERWORLD ? undefined : id
}
