import { codeOf, UsageError } from '../../codec/errors.ts'
import { refuseOtherFormats, type Target } from '../../edit/target.ts'
import { locate } from '../../world/layout.ts'
import { seedIn, seedOf } from '../../world/level.ts'
import { pathInWorld } from '../../world/undo-history.ts'
import type { ChangeRequest } from './requests.ts'

/** The dimensions in a server folder or a world, by their keys. A key is only ever looked up, never opened. */
export function dimensionsIn(dir: string | undefined): Map<string, Target> {
  const keyOf = ({ world, dimension }: Target) =>
    `${world.name}/${pathInWorld(world, dimension)}`.replace(/\/$/, '')
  return new Map(targetsIn(dir).map((target) => [keyOf(target), target]))
}

export function dimensionAt(dimensions: Map<string, Target>, key: string): Target {
  const target = dimensions.get(key)
  if (!target) throw new UsageError('no-dimension', `there is no dimension ${JSON.stringify(key)}`)
  refuseOtherFormats(target.dimension)
  return target
}

/** Those of the worlds that a request names, by which to tell them from later ones of the same names. */
export function seedsFor(request: ChangeRequest, dimensions: Map<string, Target>): Record<string, string> {
  const keys = ['dimension' in request && request.dimension, 'to' in request && request.to]
  const named = [...dimensions].filter(([key]) => keys.includes(key))
  const seeds = named.map(([key, { world, dimension }]) => [key, seedIn(dimension.dir) ?? seedOf(world)])
  return Object.fromEntries(seeds.filter(([, seed]) => seed))
}

/** A server that has not run yet has none. */
function targetsIn(dir: string | undefined): Target[] {
  if (dir === undefined) return []
  try {
    const { worlds, otherWorlds, dimension } = locate(dir)
    if (dimension) return [{ world: worlds[0]!, dimension }]
    return [...worlds, ...otherWorlds].flatMap((world) =>
      world.dimensions.map((dimension) => ({ world, dimension })),
    )
  } catch (error) {
    if (codeOf(error) === 'no-world') return []
    throw error
  }
}
