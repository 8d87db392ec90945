// What a peel does before it plans: which dimensions, what is in them, and whether to trust their counter.
import { basename, dirname, join } from 'node:path'
import { messageOf } from '../codec/errors.ts'
import type { Position } from '../region/coordinates.ts'
import { regionsIn } from '../region/region-folder.ts'
import { failureOf } from '../world/failure.ts'
import {
  familyOf,
  holdsOnlyMcRegion,
  isFolder,
  OVERWORLD,
  refuseForeignDimension,
  VANILLA_DIMENSIONS,
  type World,
} from '../world/layout.ts'
import type { Place } from '../world/places.ts'
import { copyAheadOfUpgrade } from '../world/protected-areas.ts'
import { recoverCopies } from '../world/region-copy.ts'
import { doubtsAboutCounter } from './counter-trust.ts'
import { type Landmarks, readLandmarks } from './landmarks.ts'
import type { PeelOptions } from './peel.ts'
import type { AskQueries } from './queries.ts'
import { CHUNK_FIELDS, type RegionFacts } from './region-facts.ts'
import type { DimensionReport } from './report.ts'
import { type DimensionScan, scanDimension, type Work } from './scan.ts'
import { findTargets, type PeelPaths, type Target, targetAt } from './targets.ts'

/** One dimension on its way through a peel. */
export interface Job {
  target: Target
  report: DimensionReport
  regions: Position[]
  landmarks: Landmarks
  scan?: DimensionScan
}

const NOBODY_WAS_HERE = 'no chunk at all is inhabited, so the counter may never have run'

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

export function targetsOf(paths: PeelPaths, options: PeelOptions) {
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

export function prepare(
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
    for (const { cause } of doubtsAboutCounter(world, dimension)) doubt(report, cause, options)
    return report.status === 'failed' ? undefined : { target, report, regions, landmarks }
  } catch (error) {
    fail(report, failureOf(error).failure)
    return undefined
  }
}

/** Refuses each dimension in which the counter has left no trace, unless another vouches for it. */
export async function doubtUninhabitedWorlds(
  jobs: Job[],
  others: Target[],
  work: Work,
  options: PeelOptions,
): Promise<void> {
  const isInhabited = ({ facts }: DimensionScan) =>
    facts.some(({ chunks }) => chunks.some((value, at) => at % CHUNK_FIELDS === 1 && value > 0))
  const inhabited = jobs.filter(({ scan }) => isInhabited(scan!)).map(({ target }) => target)
  let doubted = jobs.filter(
    ({ target, scan }) =>
      scan!.facts.some(({ chunks }) => chunks.length > 0) &&
      !inhabited.some((other) => other === target || vouchesFor(other, target)),
  )
  for (const other of others) {
    if (!doubted.some(({ target }) => vouchesFor(other, target))) continue
    const scan = await scanDimension(other, regionsIn(join(other.dimension.dir, 'region')), work)
    if (isInhabited(scan)) doubted = doubted.filter(({ target }) => !vouchesFor(other, target))
  }
  for (const { report } of doubted) doubt(report, NOBODY_WAS_HERE, options)
}

/** A Nether that nobody has entered is no surprise in a world that is played. An overworld is. */
function vouchesFor(inhabited: Target, target: Target): boolean {
  return target.dimension.id !== OVERWORLD && playedWorldOf(inhabited) === playedWorldOf(target)
}

/** From 26.1 Paper keeps the worlds of plugins among the first one's dimensions, each with settings of its own. */
function playedWorldOf({ world, dimension: { id, dir } }: Target): string {
  const isOwnWorld = !VANILLA_DIMENSIONS.includes(id) && isFolder(join(dir, 'data', 'paper'))
  return familyOf(isOwnWorld ? { ...world, parent: dirname(dir), name: basename(dir) } : world)
}

export function emptyReport({ world, dimension, skipReason }: Target): DimensionReport {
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

export function skip(report: DimensionReport, reason: string): void {
  report.status = 'skipped'
  report.skipReason = reason
}

/** A failure must not stop the peel, which may be what frees the disk. */
function saveProtection({ world, dimension }: Target, report: DimensionReport): void {
  try {
    copyAheadOfUpgrade(world, dimension)
  } catch (error) {
    report.warnings.push(`chunks.protected could not be copied for an upgrade to 26.1: ${messageOf(error)}`)
  }
}

function doubt(report: DimensionReport, cause: string, { exact, trustCounter }: PeelOptions): void {
  if (exact || trustCounter) return void report.warnings.push(cause)
  const message = `${cause}. Builds could be taken for unvisited land. To peel anyway, use --trust-counter (peel.trustCounter)`
  fail(report, { code: 'untrusted-counter', message })
}

function fail(report: DimensionReport, error: DimensionReport['errors'][number]): void {
  report.status = 'failed'
  report.errors.push(error)
}
