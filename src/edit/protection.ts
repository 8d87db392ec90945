import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Area } from '../world/chunk-summary.ts'
import { orFailure } from '../world/failure.ts'
import { familyOf, firstWorldOf, locate, VANILLA_DIMENSIONS, type World } from '../world/layout.ts'
import { isCalled, readProtectedAreas, refuseStrayAreas } from '../world/protected-areas.ts'
import type { WriteOptions } from './run.ts'
import type { Target } from './target.ts'

/** The places that a tool must not change. */
export function protectedAreasOf({ world, dimension }: Target, options: WriteOptions): Area[] {
  if (options.ignoreProtected) return []
  // A bare folder of regions cannot have been meant.
  if (options.protectedAreas?.length && existsSync(join(world.root, 'level.dat')))
    refuseStrayAreas(options.protectedAreas, namesAround(world))
  const names = isServersOwn(world) ? [dimension.id, world.name] : [world.name]
  const claimed = (options.protectedAreas ?? []).filter((each) =>
    names.some((name) => isCalled(each.dimension, name)),
  )
  return [...readProtectedAreas(world, dimension), ...claimed.map(({ area }) => area)]
}

function namesAround(world: World): string[] {
  const server = orFailure(() => locate(world.serverDir))
  const worlds = [world, ...('failure' in server ? [] : [...server.worlds, ...server.otherWorlds])]
  const present = worlds.flatMap(({ name, dimensions }) => [name, ...dimensions.map(({ id }) => id)])
  return [...new Set([...VANILLA_DIMENSIONS, ...present])]
}

/** A claim in the overworld must not leave a hole in an export that lies in the server's folder. */
function isServersOwn(world: World): boolean {
  const first = firstWorldOf(world)
  if (first === undefined) return existsSync(join(world.root, 'level.dat'))
  return [familyOf(world), join(world.parent, world.name)].includes(first)
}
