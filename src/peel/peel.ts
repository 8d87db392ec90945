import { join } from 'node:path'
import { codeOf, messageOf } from '../codec/errors.ts'
import type { Position } from '../region/coordinates.ts'
import { regionsIn } from '../region/region-folder.ts'
import { failureOf } from '../world/failure.ts'
import { familyOf, holdsOnlyMcRegion, refuseForeignDimension, type World } from '../world/layout.ts'
import { lockWorlds } from '../world/lock.ts'
import type { Place } from '../world/places.ts'
import { copyAheadOfUpgrade } from '../world/protected-areas.ts'
import { recoverCopies } from '../world/region-copy.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../world/transaction.ts'
import { RegionWorkers } from '../world/workers.ts'
import { applyPlan } from './apply.ts'
import { doubtsAboutCounter, NOBODY_WAS_HERE } from './counter-trust.ts'
import { type Landmarks, readLandmarks } from './landmarks.ts'
import { plan } from './plan.ts'
import type { AskQueries } from './queries.ts'
import { CHUNK_FIELDS, type RegionFacts } from './region-facts.ts'
import type { DimensionReport, PeelReport } from './report.ts'
import { type DimensionScan, scanDimension, type Work } from './scan.ts'
import { discardIndex, indexPathOf, writeIndex } from './scan-index.ts'
import { findTargets, type PeelPaths, type Selection, type Target, targetAt } from './targets.ts'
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
  /** Leaves the scan index to a refresh that the caller runs once the server is up again. */
  defersIndex?: boolean | undefined
  /** Peels only the dimension in this folder, and with this threshold. */
  only?: { dir: string; minInhabited: number } | undefined
  signal?: AbortSignal | undefined
  onProgress?: ((fraction: number) => void) | undefined
  /** Hears what was decided about each chunk of a dimension. */
  onVerdicts?: ((target: Target, verdicts: Verdicts) => void) | undefined
}

/** One dimension on its way through a peel. */
interface Job {
  target: Target
  report: DimensionReport
  regions: Position[]
  landmarks: Landmarks
  scan?: DimensionScan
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
      if (facts && isInPlace) await updateIndex(job, facts, options)
    }
  } finally {
    if (!options.workers) await workers.close()
    unlock()
    transaction.end()
  }
  return summarize(reports, warnings, transaction, isInPlace, options)
}

/** All that the peel of one dimension does before it plans. There is no job if it would leave it alone. */
export async function surveyOne(
  paths: PeelPaths,
  options: PeelOptions & Required<Pick<PeelOptions, 'only'>>,
  work: Work,
  remembered: RegionFacts[],
): Promise<{ report: DimensionReport; job: Job | undefined }> {
  const { targets, others } = targetsOf(paths, options)
  const report = emptyReport(targets[0]!)
  const job = prepare(targets[0]!, report, new Map(), { ...options, dryRun: true })
  if (!job) return { report, job }
  job.scan = await scanDimension(job.target, job.regions, work, remembered)
  await doubtUninhabitedWorlds([job], others, work, options)
  return { report, job: report.status === 'failed' ? undefined : job }
}

function targetsOf(paths: PeelPaths, options: PeelOptions) {
  const { targets, warnings } = findTargets(paths, options)
  const { only } = options
  if (!only) return { targets, others: [], warnings }
  const target = targetAt(targets, only.dir)
  const rules = { ...target.rules, minInhabited: only.minInhabited }
  const others = targets.filter((other) => other !== target && !other.skipReason)
  return { targets: [{ ...target, rules }], others, warnings }
}

export async function queriesOf(targets: Target[]): Promise<Map<Target, AskQueries>> {
  const asking = targets.filter(
    ({ rules, skipReason }) => !skipReason && (rules.keepQuery || rules.removeQuery),
  )
  return asking.length === 0 ? new Map() : (await import('./queries.ts')).readQueries(asking)
}

function prepare(
  target: Target,
  report: DimensionReport,
  players: Map<World, Place[]>,
  options: PeelOptions,
): Job | undefined {
  if (target.skipReason) return undefined
  const { world, dimension } = target
  try {
    refuseForeignDimension(dimension)
    const folder = join(dimension.dir, 'region')
    const regions = regionsIn(folder)
    if (holdsOnlyMcRegion(dimension)) {
      skip(report, 'McRegion (.mcr) chunks have no InhabitedTime')
      return undefined
    }
    if (target.outputDir !== undefined && !options.dryRun) recoverCopies(target.outputDir)
    const landmarks = readLandmarks(target, players)
    report.warnings.push(...landmarks.warnings)
    if (target.outputDir === undefined && !options.dryRun) saveProtection(target, report)
    for (const cause of doubtsAboutCounter(world, dimension)) doubt(report, cause, options)
    return report.status === 'failed' ? undefined : { target, report, regions, landmarks }
  } catch (error) {
    fail(report, failureOf(error).failure)
    return undefined
  }
}

/** A failure must not stop the peel, which may be what frees the disk. */
function saveProtection({ world, dimension }: Target, report: DimensionReport): void {
  try {
    copyAheadOfUpgrade(world, dimension)
  } catch (error) {
    report.warnings.push(`chunks.protected could not be copied for an upgrade to 26.1: ${messageOf(error)}`)
  }
}

/** A Nether that nobody has entered is no surprise, so a world is judged together with its other dimensions. */
async function doubtUninhabitedWorlds(
  jobs: Job[],
  others: Target[],
  work: Work,
  options: PeelOptions,
): Promise<void> {
  const isInhabited = ({ scan }: Pick<Job, 'scan'>) =>
    scan!.facts.some(({ chunks }) => chunks.some((value, at) => at % CHUNK_FIELDS === 1 && value > 0))
  const inhabited = new Set(jobs.filter(isInhabited).map(({ target }) => familyOf(target.world)))
  for (const other of others) {
    if (jobs.every(({ target }) => inhabited.has(familyOf(target.world)))) break
    const scan = await scanDimension(other, regionsIn(join(other.dimension.dir, 'region')), work)
    if (isInhabited({ scan })) inhabited.add(familyOf(other.world))
  }
  for (const { target, report, scan } of jobs) {
    const hasChunks = scan!.facts.some(({ chunks }) => chunks.length > 0)
    if (hasChunks && !inhabited.has(familyOf(target.world))) doubt(report, NOBODY_WAS_HERE, options)
  }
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
  const facts = await applyPlan(target, scan, verdicts, transaction, report, work)
  onVerdicts?.(target, verdicts)
  if (report.errors.length > 0) report.status = 'failed'
  return facts
}

async function updateIndex(
  { target, report }: Job,
  facts: RegionFacts[],
  options: PeelOptions,
): Promise<void> {
  const indexPath = indexPathOf(target.world, target.dimension)
  if (report.errors.some(({ code }) => code === 'stale-index')) discardIndex(indexPath)
  else if (!options.defersIndex) await writeIndex(indexPath, target.world, facts)
}

function doubt(report: DimensionReport, cause: string, { exact, trustCounter }: PeelOptions): void {
  if (exact || trustCounter) return void report.warnings.push(cause)
  const message = `${cause}. Builds could be taken for unvisited land. To peel anyway, use --trust-counter (peel.trustCounter)`
  fail(report, { code: 'untrusted-counter', message })
}

function skip(report: DimensionReport, reason: string): void {
  report.status = 'skipped'
  report.skipReason = reason
}

function fail(report: DimensionReport, error: DimensionReport['errors'][number]): void {
  report.status = 'failed'
  report.errors.push(error)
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

function emptyReport({ world, dimension, skipReason }: Target): DimensionReport {
  return {
    world: world.name,
    dimension: dimension.id,
    dir: dimension.dir,
    status: skipReason ? 'skipped' : 'peeled',
    skipReason,
    chunks: 0,
    chunksRemoved: 0,
    bytesRemoved: 0,
    undoBytes: 0,
    kept: {},
    chunksRemovedByQuery: 0,
    chunksBlended: 0,
    orphansRemoved: 0,
    problems: [],
    errors: [],
    warnings: [],
  }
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
