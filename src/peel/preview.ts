import { RussetError } from '../codec/errors.ts'
import { type Position, slotOf } from '../region/coordinates.ts'
import type { Area } from '../world/chunk-summary.ts'
import type { Failure } from '../world/failure.ts'
import type { FreedTask } from './freed-task.ts'
import type { PeelOptions } from './peel.ts'
import { plan } from './plan.ts'
import { CHUNK_FIELDS, FLAG, type RegionFacts, regionKey, SLOT_MASK } from './region-facts.ts'
import type { DimensionReport } from './report.ts'
import { MAX_TICKS } from './rules.ts'
import type { Work } from './scan.ts'
import { queriesOf, surveyOne } from './survey.ts'
import { findTargets, type PeelPaths, type Target, targetAt } from './targets.ts'
import { leastThresholds } from './thresholds.ts'
import { type KeepReason, type QueryAnswers, REMOVE, reasonFor } from './verdicts.ts'

/** What the peel of one dimension would do, at whatever threshold. */
export interface Preview {
  /** The configured threshold. */
  minInhabited: number
  /** Why the dimension would be left alone. It then has no regions. */
  refusal: string | undefined
  warnings: string[]
  pluginAreas: Area[]
  /** By slot: the least threshold at which a chunk goes, and the bytes that go with it. */
  regions: { region: Position; least: Int32Array; freed: Int32Array }[]
  /** Spares the next preview most of its scan. */
  remembered: RegionFacts[]
  /** Undefined where there is no chunk. */
  explain(chunk: Position, minInhabited: number): Promise<Explanation | undefined>
}

export interface Explanation {
  /** Undefined for a chunk that goes. */
  reason: KeepReason | undefined
  problem?: string | undefined
  ticks?: number | undefined
  /** In seconds since 1970. */
  savedAt?: number | undefined
}

const REGIONS_PER_TASK = 64

/** Takes no lock and writes nothing. */
export async function previewPeel(
  paths: PeelPaths,
  dir: string,
  options: PeelOptions,
  work: Work,
  remembered: RegionFacts[] = [],
): Promise<Preview> {
  const { rules, protectedAreas } = targetAt(findTargets(paths, options).targets, dir)
  const { minInhabited } = rules
  const { job, report } = await surveyOne(
    paths,
    { ...options, only: { dir, minInhabited } },
    work,
    remembered,
  )
  const known = { minInhabited, warnings: report.warnings, pluginAreas: protectedAreas }
  if (!job) {
    work.signal?.throwIfAborted()
    return refusedPreview(report.skipReason ?? report.errors[0]!.message, known)
  }
  const scan = job.scan!
  const answers = await answersFor(job.target, scan.facts, report, work)
  work.signal?.throwIfAborted()
  report.warnings.push(...[...scan.failures, ...report.errors].map(({ message }) => message))
  const least = await leastThresholds(scan, job.landmarks, rules, answers)
  const regions = scan.facts.map(({ region }) => ({ region, least: least.get(regionKey(region))! }))
  return {
    ...known,
    refusal: undefined,
    regions: await withFreedBytes(dir, regions, work),
    remembered: scan.facts.filter((facts) => !scan.unsettled.has(facts)),
    async explain({ x, z }, threshold) {
      const isHere = ({ region }: { region: Position }) => region.x === x >> 5 && region.z === z >> 5
      const failure = scan.failures.find(isHere)
      if (failure) return { reason: 'unreadable', problem: failure.message }
      const verdicts = await plan(scan, job.landmarks, { ...rules, minInhabited: threshold }, answers)
      const verdict = verdicts.at(x, z)
      if (verdict < REMOVE) return undefined
      return { reason: reasonFor(verdict), ...factsAbout(slotOf(x, z), scan.facts.find(isHere)!) }
    },
  }
}

export function refusedPreview(
  refusal: string,
  known?: Pick<Preview, 'minInhabited' | 'warnings' | 'pluginAreas'>,
): Preview {
  const nothing = { minInhabited: 0, warnings: [], pluginAreas: [], regions: [], remembered: [] }
  return { ...nothing, ...known, refusal, explain: async () => undefined }
}

/** Each query is put to all the chunks that it would be put to at any threshold. */
async function answersFor(
  target: Target,
  facts: RegionFacts[],
  report: DimensionReport,
  work: Work,
): Promise<QueryAnswers | undefined> {
  const lowest: Target = { ...target, rules: { ...target.rules, minInhabited: 0, keepQuery: false } }
  const highest: Target = {
    ...target,
    rules: { ...target.rules, minInhabited: MAX_TICKS, removeQuery: false },
  }
  const queries = await queriesOf([lowest, highest])
  if (queries.size === 0) return undefined
  const removal = await queries.get(lowest)?.(facts, report, work)
  const keeping = await queries.get(highest)?.(facts, report, work)
  return (region) => ({
    isLifted: removal?.(region).isLifted ?? (() => false),
    isKept: keeping?.(region).isKept ?? (() => false),
  })
}

async function withFreedBytes(
  dir: string,
  regions: FreedTask['regions'],
  { workers, signal }: Work,
): Promise<Preview['regions']> {
  const tasks: FreedTask[] = []
  for (let at = 0; at < regions.length; at += REGIONS_PER_TASK)
    tasks.push({ dir, regions: regions.slice(at, at + REGIONS_PER_TASK) })
  const measured: Preview['regions'] = []
  const collect = (freed: Int32Array[] | Failure, task: FreedTask) => {
    if ('failure' in freed) throw new RussetError(freed.failure.code, freed.failure.message, { place: dir })
    measured.push(...task.regions.map((region, index) => ({ ...region, freed: freed[index]! })))
  }
  await workers.each('peel/freed-task.js', tasks, collect, signal)
  signal?.throwIfAborted()
  return measured
}

function factsAbout(slot: number, { chunks, problems }: RegionFacts): Omit<Explanation, 'reason'> {
  let at = 0
  while ((chunks[at]! & SLOT_MASK) !== slot) at += CHUNK_FIELDS
  return {
    problem: problems.find((problem) => problem.slot === slot)?.reason,
    ticks: chunks[at]! & (FLAG.unreadable | FLAG.noCounter) ? undefined : chunks[at + 1],
    savedAt: chunks[at + 2]! >>> 0 || undefined,
  }
}
