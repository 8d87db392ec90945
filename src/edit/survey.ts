// What `info` and `verify` share: they read every file of every dimension, take no lock, and change nothing.
import { join } from 'node:path'
import { UsageError } from '../codec/errors.ts'
import { type Position, regionFileName, regionOfChunk, regionOfFileName } from '../region/coordinates.ts'
import { namesIn } from '../region/region-folder.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { STORES } from '../world/layout.ts'
import { type RunOptions, withWorkers } from './run.ts'
import { findTarget, locateExactly, refuseOtherFormats, type Target } from './target.ts'

export interface Surveyed {
  world: string
  dimension: string
  dir: string
  /** What could not be read at all: a region, or the whole dimension. */
  errors: Failure['failure'][]
}

export interface SurveyReport<Dimension> {
  /** It was stopped early, so its figures are incomplete. */
  interrupted: boolean
  dimensions: (Surveyed & Dimension)[]
}

export interface SurveyTask {
  dir: string
  region: Position
}

interface Survey<Task, Result, Dimension> {
  /** The built module whose default export takes the task. */
  module: string
  empty(): Dimension
  /** Runs once for each dimension. What it returns adds to each task what the module needs besides. */
  prepare(target: Target, report: Surveyed & Dimension): (task: SurveyTask) => Task
  add(report: Dimension, result: Result): void
}

/** The one dimension that the path or `name` picks, or else all dimensions of all worlds there. */
export function findTargets(path: string, name?: string): Target[] {
  if (name !== undefined) return [findTarget(path, name)]
  const { worlds, otherWorlds, dimension } = locateExactly(path)
  if (dimension) return [{ world: worlds[0]!, dimension }]
  const targets = [...worlds, ...otherWorlds].flatMap((world) =>
    world.dimensions.map((dimension) => ({ world, dimension })),
  )
  if (targets.length === 0) throw new UsageError('no-dimension', 'it has no region folder', { place: path })
  return targets
}

export async function survey<Task extends SurveyTask, Result extends object, Dimension>(
  targets: Target[],
  { module, empty, prepare, add }: Survey<Task, Result, Dimension>,
  options: RunOptions,
): Promise<SurveyReport<Dimension>> {
  const jobs = targets.map((target) => {
    const { id, dir } = target.dimension
    const head: Surveyed = { world: target.world.name, dimension: id, dir, errors: [] }
    const report = { ...head, ...empty() }
    const tasks = orFailure(() => {
      refuseOtherFormats(target.dimension)
      const taskFor = prepare(target, report)
      return regionsOfAnyFile(dir).map((region) => taskFor({ dir, region }))
    })
    if ('failure' in tasks) report.errors.push(tasks.failure)
    return { report, tasks: 'failure' in tasks ? [] : tasks }
  })
  const total = jobs.reduce((sum, { tasks }) => sum + tasks.length, 0)
  let done = 0

  await withWorkers(options, async (workers) => {
    for (const { report, tasks } of jobs) {
      const collect = (result: Result | Failure, { dir, region }: SurveyTask) => {
        options.onProgress?.(++done / total)
        if (!('failure' in result)) return add(report, result)
        const { code, message } = result.failure
        report.errors.push({ code, message: `${dir}, ${regionFileName(region)}: ${message}` })
      }
      await workers.each(module, tasks, collect, options.signal)
    }
  })
  return { interrupted: options.signal?.aborted ?? false, dimensions: jobs.map(({ report }) => report) }
}

/** The chunks that have a `.mcc` file in a folder, whether or not a region refers to it. */
export function externalChunksIn(folder: string): Position[] {
  return namesIn(folder).flatMap((name) => chunkOfFileName(name) ?? [])
}

/** Undefined for a file that is neither a region nor an external chunk. */
export function regionOfFile(name: string): Position | undefined {
  const chunk = chunkOfFileName(name)
  return chunk ? regionOfChunk(chunk.x, chunk.z) : regionOfFileName(name)
}

function chunkOfFileName(name: string): Position | undefined {
  const match = /^c\.(0|-?[1-9]\d{0,7})\.(0|-?[1-9]\d{0,7})\.mcc$/.exec(name)
  return match ? { x: Number(match[1]), z: Number(match[2]) } : undefined
}

export function regionsOfAnyFile(dir: string): Position[] {
  const regions = STORES.flatMap((store) => namesIn(join(dir, store))).flatMap(
    (name) => regionOfFile(name) ?? [],
  )
  return [...new Map(regions.map((region) => [regionFileName(region), region])).values()]
}
