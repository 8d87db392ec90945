// Runs a tool's task in a worker for each region that may hold chosen chunks. `region-task.ts` is the other half.
import { join } from 'node:path'
import { chunkAt, type Position, regionFileName } from '../region/coordinates.ts'
import { regionsIn } from '../region/region-folder.ts'
import type { Failure } from '../world/failure.ts'
import { lockWorlds } from '../world/lock.ts'
import { readProtectedAreas } from '../world/protected-areas.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../world/transaction.ts'
import { RegionWorkers } from '../world/workers.ts'
import { queryFor } from './query/places.ts'
import { type LoadedQuery, testsOf } from './query/query.ts'
import type { EditTask, RegionEdited, RegionResult, RegionTask } from './region-task.ts'
import { type EditReport, emptyReport, MAX_PROBLEMS, type ToolReport } from './report.ts'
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
  /** Also changes the chunks in `chunks.protected`. */
  ignoreProtected?: boolean | undefined
}

export interface Visit<Task, Result> {
  /** The built module whose default export takes the task, such as `edit/select-task.js`. */
  module: string
  /** In place of those that have a file. */
  regions?: Position[]
  /** Adds what the module needs besides. */
  taskFor?(task: RegionTask): Task
  onResult(result: Result, region: Position): void
  onFailure?(region: Position): void
}

export interface Edit<Job> {
  /** What `russet undo` calls it. */
  description: string
  /** The built module whose default export calls `editRegion`. */
  module: string
  /** Plain data for each task. */
  job: Job
  /** Where the edits are made, if not where the chunks are chosen. */
  into?: Target
  /** In place of `visitRegions`, for a tool that has its own order of regions. It runs under the locks. */
  schedule?(visit: Visit<EditTask<Job>, RegionEdited>): Promise<ToolReport>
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
    onResult(result, region)
  }

  const workers = options.workers ?? new RegionWorkers(options.threads)
  try {
    await workers.each(module, tasks(), collect, options.signal)
  } finally {
    if (!options.workers) await workers.close()
  }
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
export async function editRegions<Job>(
  target: Target,
  query: LoadedQuery,
  { description, module, job, into = target, schedule }: Edit<Job>,
  options: WriteOptions,
): Promise<EditReport> {
  const { dryRun = false, undoExpiry = DEFAULT_UNDO_EXPIRY } = options
  const areas = options.ignoreProtected ? [] : readProtectedAreas(into.world, into.dimension)
  const totals = { chunksProtected: 0, bytesRemoved: 0, undoBytes: 0 }
  const unlock = lockWorlds(dryRun || into.world.root === target.world.root ? [] : [target.world], 'read')
  let transaction: Transaction | undefined
  try {
    transaction = new Transaction([into.world], { description, undoExpiry, isDryRun: dryRun })
    const visit: Visit<EditTask<Job>, RegionEdited> = {
      module,
      taskFor: (task) => ({
        ...task,
        job,
        permit: transaction!.permit(into.world, into.dimension, task.region),
        protectedSlots: slotsInAreas(task.region, areas),
      }),
      onResult(result) {
        for (const field of ['chunksProtected', 'bytesRemoved', 'undoBytes'] as const)
          totals[field] += result[field]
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
  const half = (start: number) => ({
    ...options,
    onProgress: (part: number) => options.onProgress?.(start + part / 2),
  })
  const { matching, report: first } = await matchChunks(target, query, half(0))
  const second = await visitRegions(target, { kind: 'selection', selection: matching }, visit, half(0.5))
  return {
    ...second,
    chunksLeftAlone: first.chunksLeftAlone + second.chunksLeftAlone,
    problems: [...first.problems, ...second.problems].slice(0, MAX_PROBLEMS),
    errors: [...first.errors, ...second.errors],
  }
}
