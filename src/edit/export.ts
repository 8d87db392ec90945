import { existsSync, statSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { UsageError } from '../codec/errors.ts'
import { namesIn } from '../region/region-folder.ts'
import { makeFolder } from '../world/durable-files.ts'
import { isFolder } from '../world/layout.ts'
import { dataVersionOf } from '../world/level.ts'
import { type Choice, queryOf } from './choice.ts'
import type { ExportJob } from './export-task.ts'
import { destinationOf } from './import/destination.ts'
import { newerChunks } from './import/schedule.ts'
import type { RegionSurvey } from './import/survey-task.ts'
import type { LoadedQuery } from './query/query.ts'
import type { EditReport } from './report.ts'
import {
  type Edit,
  editRegions,
  forPass,
  type RunOptions,
  visitRegions,
  type WriteOptions,
  withWorkers,
} from './run.ts'
import { findTarget, isSameDimension, pathOf, type Target } from './target.ts'

export interface ExportOptions extends WriteOptions {
  /** Replaces the chunks that the output has at the same places. */
  overwrite?: boolean | undefined
  /** Which dimension of an existing output, if not the one that the chunks come from. */
  outputDimension?: string | undefined
}

/**
 * Copies the chosen chunks, with their entities and points of interest, to the same places in `output`: a
 * world, a dimension, or a new or empty folder, which becomes a dimension.
 */
export async function exportChunks(
  source: Target,
  choice: Choice,
  output: string,
  options: ExportOptions = {},
): Promise<EditReport> {
  const query = await queryOf(choice)
  const path = pathOf(output)
  const isNew = (isFolder(path) || !existsSync(path)) && namesIn(path).length === 0
  const into = isNew
    ? newDimensionAt(path, source, options)
    : counterpartAt(path, source, options.outputDimension)
  if (!isNew && isSameDimension(source, into)) {
    throw new UsageError('bad-output', 'this is where the chunks come from', { place: output })
  }
  const job: ExportJob = {
    overwrite: options.overwrite ?? false,
    destination: isNew ? undefined : destinationOf(source, into),
  }
  const edit: Edit<ExportJob> = { description: 'export', module: 'edit/export-task.js', job, into }
  const maxVersion = into.world.root === source.world.root ? undefined : dataVersionOf(into.world)
  if (maxVersion !== undefined) {
    edit.schedule = (visit) =>
      withWorkers(options, async (workers) => {
        const newest = await newestVersionIn(source, query, forPass(0, { ...options, workers }))
        if (newest > maxVersion) throw newerChunks(newest, maxVersion, into)
        return visitRegions(source, query, visit, forPass(1, { ...options, workers }))
      })
  }
  // Undoing an export to a folder of its own is deleting that folder.
  return editRegions(
    source,
    query,
    edit,
    isNew && into.world.root === into.dimension.dir ? { ...options, undoExpiry: 0 } : options,
  )
}

async function newestVersionIn(source: Target, query: LoadedQuery, options: RunOptions): Promise<number> {
  let newest = 0
  const onResult = ({ dataVersion }: RegionSurvey) => {
    newest = Math.max(newest, dataVersion)
  }
  await visitRegions(source, query, { module: 'edit/import/survey-task.js', onResult }, options)
  return newest
}

/** The same dimension in another world, unless one is named. A bare folder of regions passes for any. */
export function counterpartAt(path: string, { dimension }: Target, name?: string): Target {
  const isDimension =
    basename(path) === 'region' || (isFolder(join(path, 'region')) && !existsSync(join(path, 'level.dat')))
  return findTarget(path, name ?? (isDimension ? undefined : dimension.id))
}

/** Makes a new or empty folder a dimension. A dry run only pretends to. */
export function newDimensionAt(dir: string, { dimension }: Target, { dryRun }: WriteOptions): Target {
  if (!dryRun) {
    makeFolder(join(dir, 'region'), statSync(dimension.dir))
    return findTarget(dir)
  }
  const parent = dirname(dir)
  return {
    world: { root: dir, parent, name: basename(dir), serverDir: parent, dimensions: [] },
    dimension: { id: dimension.id, dir },
  }
}
