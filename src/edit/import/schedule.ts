// The order of an import: a survey of the source, then the regions of the target.
import { RussetError } from '../../codec/errors.ts'
import {
  chunkAt,
  type Position,
  regionFileName,
  regionOfChunk,
  regionOfFileName,
} from '../../region/coordinates.ts'
import type { LoadedQuery } from '../query/query.ts'
import type { EditTask, RegionEdited, RegionTask } from '../region-task.ts'
import { addToReport, emptyReport, type ImportCounts, type ToolReport } from '../report.ts'
import { type RunOptions, type Visit, visitRegions } from '../run.ts'
import { addSlots, emptySelection, hasSlot, type Selection, selectedIn, slotsOf } from '../selection.ts'
import type { Target } from '../target.ts'
import type { ImportJob, ImportTask } from './import-task.ts'
import { overlapsSource, refuseLostSources } from './overlap.ts'
import { addShifted } from './shifted.ts'
import type { RegionSurvey } from './survey-task.ts'

export interface ImportPlan {
  source: Target
  query: LoadedQuery
  into: Target
  job: ImportJob
  isInPlace: boolean
  spared: Selection
  /** The newest data version that the target takes, if there is a limit. */
  maxVersion: number | undefined
}

interface Survey {
  /** In the target. */
  places: Selection
  /** Those, and the places of the chosen chunks that cannot be read. */
  meant: Selection
  /** By the name of the source's region. */
  uuids: Map<string, Int32Array>
  report: ToolReport
}

const SURVEY_SHARE = 0.2

/** Give it workers, or each wave starts its own. */
export async function runImport(
  plan: ImportPlan,
  visit: Visit<EditTask<ImportJob>, RegionEdited & ImportCounts>,
  options: RunOptions,
): Promise<ToolReport> {
  const { into, job } = plan
  const { workers, signal, onProgress } = options
  const onSurveyed = (part: number) => onProgress?.(part * SURVEY_SHARE)
  const { places, meant, uuids, report } = await survey(plan, { workers, signal, onProgress: onSurveyed })
  const regions = [...places.regions.keys()].map((name) => regionOfFileName(name)!)
  let done = 0
  const onWritten = () => onProgress?.(SURVEY_SHARE + ((1 - SURVEY_SHARE) * ++done) / regions.length)
  function incomingIn(region: Position): number[] {
    const spared = selectedIn(plan.spared, region)
    return slotsOf(selectedIn(places, region)).filter((slot) => !hasSlot(spared, slot))
  }
  const writing: Visit<ImportTask, RegionEdited & ImportCounts> = {
    ...visit,
    taskFor: (task) => ({
      ...visit.taskFor!(task),
      incoming: incomingIn(task.region),
      uuids: sourcesAround(task.region, job.move).flatMap(
        (region) => uuids.get(regionFileName(region)) ?? [],
      ),
    }),
  }
  const query = { kind: 'selection', selection: places } as const
  if (plan.isInPlace && job.overwrite && overlapsSource(meant, job.move)) {
    const written = await rehearse(into, query, { ...writing, regions }, { workers, signal })
    if (!signal?.aborted) refuseLostSources(meant, written, job.move, into.dimension.dir)
  }
  for (const wave of plan.isInPlace ? wavesOf(regions, job.move) : [regions]) {
    // What did not reach its new place must not be overwritten at its old one.
    const isAtRisk = plan.isInPlace && job.overwrite && report.errors.length > 0
    if (signal?.aborted || isAtRisk) return { ...report, interrupted: true }
    addToReport(
      report,
      await visitRegions(
        into,
        query,
        { ...writing, regions: wave },
        { workers, signal, onProgress: onWritten },
      ),
    )
  }
  return { ...report, interrupted: signal?.aborted ?? false }
}

/** The places that a visit would write to. Nothing is changed. */
async function rehearse(
  into: Target,
  query: LoadedQuery,
  { module, regions, taskFor }: Visit<ImportTask, RegionEdited & ImportCounts>,
  options: RunOptions,
): Promise<Selection> {
  const written = emptySelection()
  const dryVisit: Visit<ImportTask, RegionEdited> = {
    module,
    regions,
    taskFor(task) {
      const real = taskFor!(task)
      return { ...real, permit: { ...real.permit, isDryRun: true } }
    },
    onResult: ({ slots }, region) => addSlots(written, region, slots),
  }
  await visitRegions(into, query, dryVisit, options)
  return written
}

export function newerChunks(newest: number, maxVersion: number, { world }: Target): RussetError {
  const reason = `the source has chunks of data version ${newest}, newer than this world's ${maxVersion}, which its server may damage or discard; upgrade the world first, or import them with --allow-newer`
  return new RussetError('newer-chunks', reason, { place: world.root })
}

async function survey(
  { source, query, into, job, maxVersion }: ImportPlan,
  options: RunOptions,
): Promise<Survey> {
  const [places, meant] = [emptySelection(), emptySelection()]
  const uuids = new Map<string, Int32Array>()
  let newest = 0
  function onResult(result: RegionSurvey, region: Position): void {
    addShifted(places, region, result.slots, job.move)
    addShifted(meant, region, [...result.slots, ...result.leftAlone.map(({ slot }) => slot)], job.move)
    if (job.uuidSalt !== undefined) uuids.set(regionFileName(region), result.uuids)
    newest = Math.max(newest, result.dataVersion)
  }
  const visit: Visit<RegionTask, RegionSurvey> = { module: 'edit/import/survey-task.js', onResult }
  const { chunksLeftAlone, errors, problems: inSource } = await visitRegions(source, query, visit, options)
  if (maxVersion !== undefined && newest > maxVersion) throw newerChunks(newest, maxVersion, into)
  const problems = inSource.map(({ x, z, reason }) => ({
    x: x + job.move.x,
    z: z + job.move.z,
    reason: `its source ${x},${z}: ${reason}`,
  }))
  return { places, meant, uuids, report: { ...emptyReport(into), chunksLeftAlone, errors, problems } }
}

/** The source's regions that land on this one, and their neighbours, which a lead may reach into. */
function sourcesAround(region: Position, offset: Position): Position[] {
  const corner = chunkAt(region, 0)
  const { x, z } = regionOfChunk(corner.x - offset.x, corner.z - offset.z)
  const steps = [-1, 0, 1, 2]
  return steps.flatMap((east) => steps.map((south) => ({ x: x + east, z: z + south })))
}

/**
 * A region is only read for itself and for those further along the offset. So if those go first, every read
 * finds the world as it was, with no copy of it. The regions of one diagonal do not depend on each other.
 */
function wavesOf(regions: Position[], offset: Position): Position[][] {
  const waves = new Map<number, Position[]>()
  for (const region of regions) {
    const rank = region.x * Math.sign(offset.x) + region.z * Math.sign(offset.z)
    waves.set(rank, [...(waves.get(rank) ?? []), region])
  }
  return [...waves].sort(([a], [b]) => b - a).map(([, wave]) => wave)
}
