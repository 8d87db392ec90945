import { randomUUID } from 'node:crypto'
import { UsageError } from '../../codec/errors.ts'
import { dataVersionOf } from '../../world/level.ts'
import { sectionRanges } from '../change/fields.ts'
import { type Choice, queryOf } from '../choice.ts'
import { newDimensionAt } from '../export.ts'
import type { LoadedQuery } from '../query/query.ts'
import type { RegionEdited } from '../region-task.ts'
import type { EditReport, ImportCounts } from '../report.ts'
import { type Edit, editRegions, type WriteOptions, withWorkers } from '../run.ts'
import { emptySelection, type Selection } from '../selection.ts'
import { isSameDimension, pathOf, type Target } from '../target.ts'
import { destinationOf } from './destination.ts'
import { dimensionsOf, withFolder } from './ends.ts'
import type { ImportJob } from './import-task.ts'
import type { Offset } from './positions.ts'
import { runImport } from './schedule.ts'
import { shifted } from './shifted.ts'
import { MAX_CHUNK } from './whole-chunk.ts'

export interface ImportOptions extends WriteOptions {
  /** In chunks, and for y in sections. */
  offset?: { x?: number | undefined; y?: number | undefined; z?: number | undefined } | undefined
  /** Replaces the chunks that the target has at those places. */
  overwrite?: boolean | undefined
  /** Only these sections of the source, such as `-4:2,7`. The target's chunks keep their others. */
  sections?: string | undefined
  /** The places in the target that may be written to. */
  targetSelection?: Selection | undefined
  /** Places in the target that stay as they are, though chunks are meant for them. */
  spared?: Selection | undefined
  /** By default entities get new ones, unless they arrive at the place that they had. */
  uuids?: 'new' | 'keep' | undefined
  /** Raises each chunk's InhabitedTime to this many ticks, so that a peel keeps it. */
  inhabitedTime?: number | undefined
  /** Also takes chunks of a newer version than the target world's. */
  allowNewer?: boolean | undefined
}

export interface ImportReport extends EditReport, ImportCounts {}

/** The tallest dimension has this many sections. */
const MAX_RISE = 254

/**
 * Copies the chosen chunks of `source` into `target`, which may be the same dimension, or the path of an empty
 * folder. The report is about the target, and has its coordinates.
 */
export async function importChunks(
  source: Target,
  choice: Choice,
  target: Target | string,
  options: ImportOptions = {},
): Promise<ImportReport> {
  const offset = checkedOffset(options)
  const sections = options.sections === undefined ? undefined : sectionRanges(options.sections)
  const query = withinTarget(await queryOf(choice), offset, options.targetSelection)
  const into =
    typeof target === 'string' ? newDimensionAt(pathOf(target), source, options) : withFolder(target, options)
  const isInPlace = isSameDimension(source, into)
  const isSideways = offset.x !== 0 || offset.z !== 0
  if (isInPlace && !isSideways && offset.y === 0) {
    throw new UsageError('no-offset', 'the source is the target, so an offset is needed', {
      place: into.dimension.dir,
    })
  }
  const isRestore = offset.y === 0 && source.world.root !== into.world.root
  const isCopy = isSideways || sections !== undefined || !(isInPlace || isRestore)
  const job: ImportJob = {
    sourceDir: source.dimension.dir,
    move: { ...offset, dimensions: dimensionsOf(source, into) },
    destination: destinationOf(source, into),
    overwrite: options.overwrite ?? false,
    sections,
    uuidSalt: (options.uuids ? options.uuids === 'new' : isCopy) ? randomUUID() : undefined,
    inhabitedTime: options.inhabitedTime ?? 0,
  }
  const counts: ImportCounts = { chunksInTheWay: 0, chunksCut: 0, chunksUninhabited: 0 }
  const { spared = emptySelection() } = options
  const maxVersion = options.allowNewer ? undefined : dataVersionOf(into.world)
  const edit: Edit<ImportJob, RegionEdited & ImportCounts> = {
    description: 'import',
    module: 'edit/import/import-task.js',
    job,
    into,
    onResult(result) {
      for (const field of Object.keys(counts) as (keyof ImportCounts)[]) counts[field] += result[field]
    },
    schedule: (visit) =>
      withWorkers(options, (workers) =>
        runImport({ source, query, into, job, isInPlace, spared, maxVersion }, visit, {
          ...options,
          workers,
        }),
      ),
  }
  return { ...(await editRegions(source, query, edit, options)), ...counts }
}

function checkedOffset({ offset: { x = 0, y = 0, z = 0 } = {} }: ImportOptions): Offset {
  const isUpTo = (value: number, limit: number) => Number.isInteger(value) && Math.abs(value) <= limit
  if (isUpTo(x, 2 * MAX_CHUNK) && isUpTo(z, 2 * MAX_CHUNK) && isUpTo(y, MAX_RISE)) return { x, y, z }
  const reason = `an offset is up to ${2 * MAX_CHUNK} whole chunks and ${MAX_RISE} sections, not ${x},${y},${z}`
  throw new UsageError('bad-offset', reason)
}

function withinTarget(query: LoadedQuery, { x, z }: Offset, places: Selection | undefined): LoadedQuery {
  if (!places) return query
  return { kind: 'all', parts: [{ kind: 'selection', selection: shifted(places, { x: -x, z: -z }) }, query] }
}
