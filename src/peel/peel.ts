import { codeOf, messageOf } from '../codec/errors.ts'
import type { World } from '../world/layout.ts'
import { lockWorlds } from '../world/lock.ts'
import type { Place } from '../world/places.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../world/transaction.ts'
import { RegionWorkers } from '../world/workers.ts'
import { applyPlan } from './apply.ts'
import { plan } from './plan.ts'
import type { AskQueries } from './queries.ts'
import type { RegionFacts } from './region-facts.ts'
import type { DimensionReport, PeelReport } from './report.ts'
import { scanDimension, type Work } from './scan.ts'
import { discardIndex, indexPathOf, writeIndex } from './scan-index.ts'
import {
  doubtUninhabitedWorlds,
  emptyReport,
  type Job,
  prepare,
  queriesOf,
  skip,
  targetsOf,
} from './survey.ts'
import type { PeelPaths, Selection, Target } from './targets.ts'
import type { Verdicts } from './verdicts.ts'

export interface PeelOptions extends Selection {
  dryRun?: boolean | undefined
  /** For how many milliseconds the peel can be undone; zero keeps no undo data. */
  undoExpiry?: number | undefined
  /** Peels also where the counter may not have run. */
  trustCounter?: boolean | undefined
  threads?: number | undefined
  /** Threads that are running already. They are left running. */
  workers?: RegionWorkers | undefined
  /** Peels only the dimension in this folder, and with this threshold. */
  only?: { dir: string; minInhabited: number } | undefined
  signal?: AbortSignal | undefined
  onProgress?: ((fraction: number) => void) | undefined
  /** Hears what was decided about each chunk of a dimension. */
  onVerdicts?: ((target: Target, verdicts: Verdicts) => void) | undefined
}

/**
 * Removes never-visited chunks. Throws if a path is wrong or a world is in use, before anything has changed.
 * Whatever goes wrong in one dimension is in the report, and the others go on.
 */
export async function peel(paths: PeelPaths, options: PeelOptions = {}): Promise<PeelReport> {
  const { targets, others, warnings } = targetsOf(paths, options)
  const { dryRun = false, undoExpiry = DEFAULT_UNDO_EXPIRY } = options
  const worlds = [...new Set(targets.filter(({ skipReason }) => !skipReason).map(({ world }) => world))]
  const isInPlace = !dryRun && paths.outputDirs === undefined
  const reports = targets.map(emptyReport)
  const queries = await queriesOf(targets)

  if (dryRun) warnings.push(...warningsIfInUse(worlds))
  const unlock = lockWorlds(dryRun || isInPlace ? [] : worlds, 'read')
  const transaction = new Transaction(isInPlace ? worlds : [], {
    description: 'peel',
    undoExpiry,
    isDryRun: dryRun,
  })
  const workers = options.workers ?? new RegionWorkers(options.threads)
  try {
    const players = new Map<World, Place[]>()
    const jobs = targets.flatMap((target, index) => prepare(target, reports[index]!, players, options) ?? [])
    const work = { workers, signal: options.signal, step: progressOf(jobs, options) }
    for (const job of jobs) job.scan = await scanDimension(job.target, job.regions, work)
    if (!options.signal?.aborted) await doubtUninhabitedWorlds(jobs, others, work, options)
    for (const job of jobs) {
      const facts = await carryOut(job, queries.get(job.target), transaction, work, options)
      if (facts && isInPlace) await updateIndex(job, facts)
    }
  } finally {
    if (!options.workers) await workers.close()
    unlock()
    transaction.end()
  }
  return summarize(reports, warnings, transaction, isInPlace, options)
}

/** Returns the facts that hold afterwards, unless the dimension was left out. */
async function carryOut(
  job: Job,
  ask: AskQueries | undefined,
  transaction: Transaction,
  work: Work,
  { onVerdicts }: PeelOptions,
): Promise<RegionFacts[] | undefined> {
  const { target, report, landmarks } = job
  const scan = job.scan!
  if (report.status === 'failed') return undefined
  const answers = await ask?.(scan.facts, report, work)
  // A scan that was cut short has not seen every neighbour, so no plan may rest on it.
  if (work.signal?.aborted) return void skip(report, 'the peel was stopped first')
  report.errors.push(...scan.failures.map(({ code, message }) => ({ code, message })))
  const verdicts = await plan(scan, landmarks, target.rules, answers)
  const facts = await applyPlan(job, scan, verdicts, transaction, work)
  onVerdicts?.(target, verdicts)
  if (report.errors.length > 0) report.status = 'failed'
  return facts
}

async function updateIndex({ target, report }: Job, facts: RegionFacts[]): Promise<void> {
  const indexPath = indexPathOf(target.world, target.dimension)
  if (report.errors.some(({ code }) => code === 'stale-index')) discardIndex(indexPath)
  else await writeIndex(indexPath, target.world, facts)
}

function warningsIfInUse(worlds: World[]): string[] {
  try {
    lockWorlds(worlds, 'read')()
    return []
  } catch (error) {
    return [codeOf(error) === 'world-locked' ? `${messageOf(error)} for a real peel` : messageOf(error)]
  }
}

/** Each region is a step twice: when it is scanned and when it is peeled. */
function progressOf(jobs: Job[], { onProgress }: PeelOptions): () => void {
  const total = 2 * jobs.reduce((sum, { regions }) => sum + regions.length, 0)
  let done = 0
  return () => onProgress?.(Math.min(++done / total, 1))
}

function summarize(
  dimensions: DimensionReport[],
  warnings: string[],
  transaction: Transaction,
  isInPlace: boolean,
  { dryRun = false, signal }: PeelOptions,
): PeelReport {
  const sum = (field: 'chunksRemoved' | 'bytesRemoved' | 'undoBytes') =>
    dimensions.reduce((total, dimension) => total + dimension[field], 0)
  return {
    dryRun,
    failed: dimensions.some(({ status }) => status === 'failed'),
    interrupted: signal?.aborted ?? false,
    chunksRemoved: sum('chunksRemoved'),
    bytesRemoved: sum('bytesRemoved'),
    bytesFreedNow: isInPlace ? Math.max(sum('bytesRemoved') - sum('undoBytes'), 0) : 0,
    bytesFreedLater: sum('undoBytes'),
    undoExpiresAt: sum('undoBytes') > 0 ? transaction.undoExpiresAt?.toISOString() : undefined,
    dimensions,
    warnings,
  }
}
