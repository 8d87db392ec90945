// Which dimensions a peel is about, and under which rules.

import { join, relative, resolve } from 'node:path'
import { UsageError } from '../codec/errors.ts'
import { realPathOf } from '../codec/real-path.ts'
import type { Area } from '../world/chunk-summary.ts'
import {
  aboveRegionFolder,
  type Dimension,
  isFolder,
  locate,
  OVERWORLD,
  VANILLA_DIMENSIONS,
  type World,
} from '../world/layout.ts'
import { isCalled, type NamedArea, refersTo, refuseStrayAreas } from '../world/protected-areas.ts'
import { type DimensionRules, MAX_TICKS, type PeelRules, resolveRules, type SomeRules } from './rules.ts'

export interface PeelPaths {
  /** Worlds, dimensions or server folders. */
  dirs?: string[] | undefined
  /** PotatoPeeler's meaning: each path is one dimension. */
  worldDirs?: string[] | undefined
  /** For each of `worldDirs`, where its peeled copy goes. The originals are then left alone. */
  outputDirs?: string[] | undefined
}

export interface Selection extends SomeRules {
  /** Only the threshold, `chunks.protected` and force-loads. */
  exact?: boolean | undefined
  /** Also custom and modded dimensions, and every world in a server folder. */
  allDimensions?: boolean | undefined
  /** By dimension id, or for a world that is not the server's own by its folder's name. */
  dimensions?: Record<string, DimensionRules> | undefined
  /** Kept like those of `chunks.protected`. Dimensions are named as in `dimensions`, or as the game names them. */
  protectedAreas?: NamedArea[] | undefined
}

export interface Target {
  world: World
  dimension: Dimension
  rules: PeelRules
  protectedAreas: Area[]
  /** Why it is not peeled. */
  skipReason?: string | undefined
  outputDir?: string | undefined
}

interface Candidate extends Pick<Target, 'world' | 'dimension' | 'outputDir'> {
  /** What `Selection.dimensions` calls it. The rules for a later name win. */
  names: string[]
  /** What it is, if that keeps it out unless asked for. */
  optIn?: string | undefined
}

export function findTargets(
  paths: PeelPaths,
  selection: Selection,
): { targets: Target[]; warnings: string[] } {
  const { dirs = [], worldDirs = [], outputDirs } = paths
  if (outputDirs && (outputDirs.length !== worldDirs.length || dirs.length > 0)) {
    throw new UsageError(
      'bad-output-dirs',
      'give one output folder for each of the world folders, and no other paths',
    )
  }
  const candidates = [
    ...worldDirs.map((path, index) => oneDimensionAt(resolve(path), outputDirs?.[index])),
    ...dirs.flatMap((path) => dimensionsAt(resolve(path))),
  ]
  refuseClashingOutputs(candidates)
  refuseStrayAreas(selection.protectedAreas ?? [], namesOf(candidates))
  const worlds = new Map<string, World>()
  const targets = oneForEachFolder(candidates).map((candidate) => {
    if (!worlds.has(candidate.world.root)) worlds.set(candidate.world.root, candidate.world)
    return { ...targetOf(candidate, selection), world: worlds.get(candidate.world.root)! }
  })
  return { targets, warnings: checkNames(candidates, selection) }
}

export function targetAt(targets: Target[], dir: string): Target {
  const target = targets.find(({ dimension }) => realPathOf(dimension.dir) === realPathOf(dir))
  if (target) return target
  throw new UsageError('no-dimension', 'this is not among the dimensions of the peel', { place: dir })
}

/** Two paths can lead to one folder. It is peeled once, and what is set under either name holds. */
function oneForEachFolder(candidates: Candidate[]): Candidate[] {
  const byFolder = new Map<string, Candidate>()
  for (const candidate of candidates) {
    const folder = realPathOf(candidate.dimension.dir)
    const earlier = byFolder.get(folder)
    const chosen = earlier && earlier.optIn === undefined ? earlier : candidate
    byFolder.set(folder, { ...chosen, names: [...(earlier?.names ?? []), ...candidate.names] })
  }
  return [...byFolder.values()]
}

function dimensionsAt(path: string): Candidate[] {
  const { worlds, otherWorlds, dimension } = locate(path)
  if (dimension) return [{ world: worlds[0]!, dimension, names: namesByPath(worlds[0]!, dimension) }]
  const own = worlds.flatMap((world) =>
    world.dimensions.map((dimension) => {
      const optIn = VANILLA_DIMENSIONS.includes(dimension.id) ? undefined : 'a custom dimension'
      const isByPath = join(world.parent, world.name) === path
      return { world, dimension, names: isByPath ? namesByPath(world, dimension) : [dimension.id], optIn }
    }),
  )
  const others = otherWorlds.flatMap((world) =>
    world.dimensions.map((dimension) => ({
      world,
      dimension,
      names: [world.name],
      optIn: "not the server's own world",
    })),
  )
  return [...own, ...others]
}

function oneDimensionAt(path: string, output: string | undefined): Candidate {
  const start = aboveRegionFolder(path)
  const { worlds, dimension: named } = locate(start)
  const world = worlds[0]!
  const modern = join(world.root, 'dimensions', 'minecraft', 'overworld')
  const dimension =
    named ??
    (isFolder(modern) ? { id: OVERWORLD, dir: modern } : undefined) ??
    world.dimensions.find(({ id }) => id === OVERWORLD) ??
    (world.dimensions.length === 1 ? world.dimensions[0] : undefined)
  if (!dimension) {
    const found = world.dimensions.map(({ dir }) => dir).join(', ')
    const reason = found ? `it has no overworld; give one of these: ${found}` : 'it has no region folder'
    throw new UsageError('no-world', reason, { place: path })
  }
  const inside = named ? relative(path, start) : relative(realPathOf(path), dimension.dir)
  const outputDir = output === undefined ? undefined : resolve(output, inside.startsWith('..') ? '' : inside)
  return { world, dimension, names: namesByPath(world, dimension), outputDir }
}

/** A world given by its path may be a plugin's, whose rules stand under its folder's name. */
function namesByPath({ name }: World, { id }: Dimension): string[] {
  return VANILLA_DIMENSIONS.some((vanilla) => refersTo(name, vanilla)) ? [id] : [id, name]
}

/** A copy must be mixed neither into a world that is being read, nor with another copy. */
function refuseClashingOutputs(candidates: Candidate[]): void {
  const inputs = candidates.flatMap(({ world }) => world.dimensions.map(({ dir }) => realPathOf(dir)))
  const copies = candidates.flatMap(({ dimension, outputDir }) =>
    outputDir === undefined ? [] : { from: realPathOf(dimension.dir), to: realPathOf(outputDir) },
  )
  for (const { from, to } of copies) {
    const refusal = (reason: string) => new UsageError('bad-output-dirs', reason, { place: to })
    if (inputs.includes(to)) throw refusal('this output folder belongs to a world that is being read')
    if (copies.some((other) => (other.to === to) !== (other.from === from))) {
      throw refusal('each dimension needs exactly one output folder, of its own')
    }
  }
}

function targetOf({ names, optIn, ...where }: Candidate, selection: Selection): Target {
  const protectedAreas = (selection.protectedAreas ?? [])
    .filter(({ dimension }) => [...names, where.dimension.id].some((name) => isCalled(dimension, name)))
    .map(({ area }) => area)
  const target = { ...where, protectedAreas }
  const rulesFor = (name: string) =>
    Object.entries(selection.dimensions ?? {})
      .filter(([key]) => refersTo(key, name))
      .map(([, rules]) => rules)
  const rules = resolveRules([selection, ...names.flatMap(rulesFor)], selection.exact ?? false)
  if (!(rules.minInhabited >= 0 && rules.minInhabited < MAX_TICKS)) {
    throw new UsageError('bad-threshold', `the threshold must be from 0 to ${MAX_TICKS - 1} ticks`)
  }
  const switchFor = (name: string) => rulesFor(name).findLast(({ enabled }) => enabled !== undefined)?.enabled
  const switches = names.map(switchFor)
  if (switches.includes(false)) return { ...target, rules, skipReason: 'switched off' }
  // Asking for everything but the End spares the Ends of other worlds too.
  const isAmongAll = selection.allDimensions && switchFor(where.dimension.id) !== false
  const isIn = switches.includes(true) || isAmongAll || optIn === undefined
  return { ...target, rules, skipReason: isIn ? undefined : `${optIn}; to peel it, include ${names[0]}` }
}

/** A misspelt name must not cost a dimension the protection that was meant for it. */
function checkNames(candidates: Candidate[], { dimensions = {}, allDimensions }: Selection): string[] {
  const known = namesOf(candidates)
  return Object.entries(dimensions).flatMap(([key, { enabled, ...rules }]) => {
    if (known.some((name) => refersTo(key, name))) return []
    const reason = `there is no dimension ${JSON.stringify(key)}; there are ${known.join(', ')}`
    // A mod's dimension may not have been entered yet, and if it is misspelt it stays out.
    const staysOut = /^(?!minecraft:).+:/.test(key) && !allDimensions
    if (enabled && (staysOut || Object.keys(rules).length === 0)) return [reason]
    throw new UsageError('no-dimension', reason)
  })
}

function namesOf(candidates: Candidate[]): string[] {
  const present = candidates.flatMap(({ names, world }) => [
    ...names,
    ...world.dimensions.map(({ id }) => id),
  ])
  return [...new Set([...VANILLA_DIMENSIONS, ...present])]
}
