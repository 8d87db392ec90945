// Runs a tool's task in a worker for each region that may hold chosen chunks. `region-task.ts` is the other half.
import { join } from 'node:path'
import { chunkAt, type Position, regionFileName } from '../region/coordinates.ts'
import { regionsIn } from '../region/region-folder.ts'
import type { Failure } from '../world/failure.ts'
import { lockWorlds } from '../world/lock.ts'
import type { NamedArea } from '../world/protected-areas.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../world/transaction.ts'
import { RegionWorkers } from '../world/workers.ts'
import { protectedAreasOf } from './protection.ts'
import { queryFor } from './query/places.ts'
import { type LoadedQuery, testsOf } from './query/query.ts'
import type { EditTask, RegionEdited, RegionResult, RegionTask } from './region-task.ts'
import { addToReport, type EditReport, emptyReport, MAX_PROBLEMS, type ToolReport } from './report.ts'
import { addSlots, emptySelection, type Selection, slotsInAreas } from './selection.ts'
import type { Target } from './target.ts'

export interface RunOptions {
  threads?: number | undefined
  /** Threads that are running already. They are left running. */
  workers?: RegionWorkers | undefined
  signal?: AbortSignal | undefined
  onProgress?: ((fraction: number) => void) | undefined
}

export interface WriteOptions extends RunOptions {
  dryRun?: boolean | undefined
  /** For how many milliseconds the change can be undone; zero keeps no undo data. */
  undoExpiry?: number | undefined
  /** Spared like those of `chunks.protected`: what the server's plugins protect, in any of its dimensions. */
  protectedAreas?: NamedArea[] | undefined
  /** Also changes the protected chunks. */
  ignoreProtected?: boolean | undefined
}

export interface Visit<Task, Result> {
  /** The built module whose default export takes the task, such as `edit/select-task.js`. */
  module: string
  /** In place of those that have a file. */
  regions?: Position[] | undefined
  /** Adds what the module needs besides. */
  taskFor?(task: RegionTask): Task
  onResult(result: Result, region: Position): void
  onFailure?(region: Position): void
}

export interface Edit<Job, Result extends RegionEdited = RegionEdited> {
  /** What `russet undo` calls it. */
  description: string
  /** The built module whose default export calls `editRegion`. */
  module: string
  /** Plain data for each task. */
  job: Job
  /** Where the edits are made, if not where the chunks are chosen. */
  into?: Target
  /** In place of the regions that have terrain. It runs under the locks. */
  regions?(): Position[]
  /** For what a tool counts besides. */
  onResult?(result: Result): void
  /** In place of `visitRegions`, for a tool that has its own order of regions. It runs under the locks. */
  schedule?(visit: Visit<EditTask<Job>, Result>): Promise<ToolReport>
}

/** On the caller's threads, or on new ones that end with the work. */
export async function withWorkers<T>(
  options: RunOptions,
  work: (workers: RegionWorkers) => Promise<T>,
): Promise<T> {
  const workers = options.workers ?? new RegionWorkers(options.threads)
  try {
    return await work(workers)
  } finally {
    if (!options.workers) await workers.close()
  }
}

/** Takes no lock. A region that fails is in the report, and the others go on. */
export async function visitRegions<Task extends RegionTask, Result extends RegionResult>(
  target: Target,
  query: LoadedQuery,
  { module, regions: given, taskFor, onResult, onFailure }: Visit<Task, Result>,
  options: RunOptions,
): Promise<ToolReport> {
  const { dir } = target.dimension
  const regions = given ?? regionsIn(join(dir, 'region'))
  const report = emptyReport(target)
  let done = 0
  const step = () => options.onProgress?.(++done / regions.length)

  function* tasks(): Generator<RegionTask> {
    for (const region of regions) {
      const narrowed = queryFor(query, region)
      const task = narrowed && { dir, region, query: narrowed }
      if (task) yield taskFor?.(task) ?? task
      else step()
    }
  }

  function collect(result: Result | Failure, { region }: RegionTask): void {
    step()
    if ('failure' in result) {
      const { code, message } = result.failure
      onFailure?.(region)
      return void report.errors.push({
        code,
        message: `${join(dir, 'region', regionFileName(region))}: ${message}`,
      })
    }
    report.chunks += result.slots.length
    report.chunksLeftAlone += result.leftAlone.length
    for (const { slot, reason } of result.leftAlone.slice(0, MAX_PROBLEMS - report.problems.length)) {
      report.problems.push({ ...chunkAt(region, slot), reason })
    }
    const failed = result.leftAlone.find(({ code }) => code === 'bad-script')
    if (failed && !report.errors.some(({ code }) => code === 'bad-script')) {
      const { x, z } = chunkAt(region, failed.slot)
      report.errors.push({ code: 'bad-script', message: `chunk ${x},${z}: ${failed.reason}` })
    }
    onResult(result, region)
  }

  await withWorkers(options, (workers) => workers.each(module, tasks(), collect, options.signal))
  report.problems.sort((a, b) => a.x - b.x || a.z - b.z)
  return { ...report, interrupted: options.signal?.aborted ?? false }
}

/** The chunks for which a query is true, and those for which it is unknown, as in a region that failed. */
export async function matchChunks(
  target: Target,
  query: LoadedQuery,
  options: RunOptions,
): Promise<{ matching: Selection; unknown: Selection; report: ToolReport }> {
  const [matching, unknown] = [emptySelection(), emptySelection()]
  const onResult = ({ slots, leftAlone }: RegionResult, region: Position) => {
    addSlots(matching, region, slots)
    addSlots(
      unknown,
      region,
      leftAlone.map(({ slot }) => slot),
    )
  }
  const onFailure = (region: Position) => addSlots(unknown, region)
  const report = await visitRegions(
    target,
    query,
    { module: 'edit/select-task.js', onResult, onFailure },
    options,
  )
  return { matching, unknown, report }
}

/** Changes the chosen chunks in one transaction. Throws, before anything has changed, if a world is in use. */
export async function editRegions<Job, Result extends RegionEdited>(
  target: Target,
  query: LoadedQuery,
  { description, module, job, into = target, regions, onResult, schedule }: Edit<Job, Result>,
  options: WriteOptions,
): Promise<EditReport> {
  const { dryRun = false, undoExpiry = DEFAULT_UNDO_EXPIRY } = options
  const areas = protectedAreasOf(into, options)
  const totals = { chunksProtected: 0, bytesRemoved: 0, undoBytes: 0 }
  const unlock = lockWorlds(dryRun || into.world.root === target.world.root ? [] : [target.world], 'read')
  let transaction: Transaction | undefined
  try {
    transaction = new Transaction([into.world], { description, undoExpiry, isDryRun: dryRun })
    const visit: Visit<EditTask<Job>, Result> = {
      module,
      regions: regions?.(),
      taskFor: (task) => ({
        ...task,
        job,
        permit: transaction!.permit(into.world, into.dimension, task.region),
        protectedSlots: slotsInAreas(task.region, areas),
      }),
      onResult(result) {
        for (const field of ['chunksProtected', 'bytesRemoved', 'undoBytes'] as const)
          totals[field] += result[field]
        onResult?.(result)
      },
    }
    const report = await (schedule?.(visit) ??
      (looksAtNeighbours(query) ? chooseThenVisit : visitRegions)(target, query, visit, options))
    const undoExpiresAt = totals.undoBytes > 0 ? transaction.undoExpiresAt?.toISOString() : undefined
    return { ...report, dryRun, ...totals, undoExpiresAt }
  } finally {
    unlock()
    transaction?.end()
  }
}

/** For one of two passes, each of which is half of the progress. */
export function forPass(pass: 0 | 1, options: RunOptions): RunOptions {
  return { ...options, onProgress: (part) => options.onProgress?.((pass + part) / 2) }
}

function looksAtNeighbours(query: LoadedQuery): boolean {
  return testsOf(query).some((test) => test.kind === 'number' && test.fact === 'Border')
}

/** In two passes, or each region that is changed would move the border for the next. */
async function chooseThenVisit<Task extends RegionTask, Result extends RegionResult>(
  target: Target,
  query: LoadedQuery,
  visit: Visit<Task, Result>,
  options: RunOptions,
): Promise<ToolReport> {
  const { matching, report: first } = await matchChunks(target, query, forPass(0, options))
  const second = await visitRegions(
    target,
    { kind: 'selection', selection: matching },
    visit,
    forPass(1, options),
  )
  addToReport(second, { ...first, chunks: 0 })
  return second
}
