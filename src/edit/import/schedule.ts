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
import { addChunk, emptySelection, listedRegions, type Selection, selectedIn, slotsOf } from '../selection.ts'
import type { Target } from '../target.ts'
import type { ImportJob, ImportTask } from './import-task.ts'
import type { RegionSurvey } from './survey-task.ts'

export interface ImportPlan {
  source: Target
  query: LoadedQuery
  into: Target
  job: ImportJob
  isInPlace: boolean
  /** The newest data version that the target takes, if there is a limit. */
  maxVersion: number | undefined
}

interface Survey {
  /** In the target. */
  places: Selection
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
  const { places, uuids, report } = await survey(plan, { workers, signal, onProgress: onSurveyed })
  const regions = [...places.regions.keys()].map((name) => regionOfFileName(name)!)
  let done = 0
  const onWritten = () => onProgress?.(SURVEY_SHARE + ((1 - SURVEY_SHARE) * ++done) / regions.length)
  const writing: Visit<ImportTask, RegionEdited & ImportCounts> = {
    ...visit,
    taskFor: (task) => ({
      ...visit.taskFor!(task),
      incoming: slotsOf(selectedIn(places, task.region)),
      uuids: sourcesAround(task.region, job.move).flatMap(
        (region) => uuids.get(regionFileName(region)) ?? [],
      ),
    }),
  }
  for (const wave of plan.isInPlace ? wavesOf(regions, job.move) : [regions]) {
    // What did not reach its new place must not be overwritten at its old one.
    const isAtRisk = plan.isInPlace && job.overwrite && report.errors.length > 0
    if (signal?.aborted || isAtRisk) return { ...report, interrupted: true }
    const query = { kind: 'selection', selection: places } as const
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

export function newerChunks(newest: number, maxVersion: number, { world }: Target): RussetError {
  const reason = `the source has chunks of data version ${newest}, newer than this world's ${maxVersion}, which its server may damage or discard; upgrade the world first, or import them with --allow-newer`
  return new RussetError('newer-chunks', reason, { place: world.root })
}

export function shifted(selection: Selection, offset: Position): Selection {
  const result = { ...emptySelection(), isInverted: selection.isInverted }
  for (const { region, slots } of listedRegions(selection)) addShifted(result, region, slots, offset)
  return result
}

async function survey(
  { source, query, into, job, maxVersion }: ImportPlan,
  options: RunOptions,
): Promise<Survey> {
  const places = emptySelection()
  const uuids = new Map<string, Int32Array>()
  let newest = 0
  function onResult(result: RegionSurvey, region: Position): void {
    addShifted(places, region, result.slots, job.move)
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
  return { places, uuids, report: { ...emptyReport(into), chunksLeftAlone, errors, problems } }
}

function addShifted(selection: Selection, region: Position, slots: number[], offset: Position): void {
  for (const slot of slots) {
    const { x, z } = chunkAt(region, slot)
    addChunk(selection, { x: x + offset.x, z: z + offset.z })
  }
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
