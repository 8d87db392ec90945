import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { UsageError } from '../codec/errors.ts'
import type { Area } from '../world/chunk-summary.ts'
import { orFailure } from '../world/failure.ts'
import { familyOf, firstWorldOf, locate, VANILLA_DIMENSIONS, type World } from '../world/layout.ts'
import { isCalled, type NamedArea, readProtectedAreas } from '../world/protected-areas.ts'
import type { WriteOptions } from './run.ts'
import type { Target } from './target.ts'

/** The places that a tool must not change. */
export function protectedAreasOf({ world, dimension }: Target, options: WriteOptions): Area[] {
  if (options.ignoreProtected) return []
  refuseStrayAreas(world, options.protectedAreas ?? [])
  const names = isServersOwn(world) ? [dimension.id, world.name] : [world.name]
  const claimed = (options.protectedAreas ?? []).filter((each) =>
    names.some((name) => isCalled(each.dimension, name)),
  )
  return [...readProtectedAreas(world, dimension), ...claimed.map(({ area }) => area)]
}

/** A misspelt name must not cost a dimension its protection. A bare folder of regions cannot have been meant. */
function refuseStrayAreas(world: World, areas: NamedArea[]): void {
  if (areas.length === 0 || !existsSync(join(world.root, 'level.dat'))) return
  const server = orFailure(() => locate(world.serverDir))
  const worlds = [world, ...('failure' in server ? [] : [...server.worlds, ...server.otherWorlds])]
  const present = worlds.flatMap(({ name, dimensions }) => [name, ...dimensions.map(({ id }) => id)])
  const known = [...new Set([...VANILLA_DIMENSIONS, ...present])]
  const stray = areas.find(({ dimension }) => !known.some((name) => isCalled(dimension, name)))
  if (!stray) return
  const reason = `a plugin protects chunks in ${JSON.stringify(stray.dimension)}, but there are only ${known.join(', ')}`
  throw new UsageError('no-dimension', reason)
}

/** A claim in the overworld must not leave a hole in an export that lies in the server's folder. */
function isServersOwn(world: World): boolean {
  const first = firstWorldOf(world)
  if (first === undefined) return existsSync(join(world.root, 'level.dat'))
  return [familyOf(world), join(world.parent, world.name)].includes(first)
}
