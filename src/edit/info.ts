import { statSync } from 'node:fs'
import { join } from 'node:path'
import { namesIn } from '../region/region-folder.ts'
import { orFailure } from '../world/failure.ts'
import { STORES, type Store } from '../world/layout.ts'
import { readProtectedAreas } from '../world/protected-areas.ts'
import { readTickets } from '../world/tickets.ts'
import { type Counts, emptyCounts, type InfoTask } from './info-task.ts'
import type { RunOptions } from './run.ts'
import { slotsInAreas } from './selection.ts'
import { regionOfFile, type Surveyed, type SurveyReport, type SurveyTask, survey } from './survey.ts'
import type { Target } from './target.ts'

export interface DimensionInfo extends Counts {
  /** The size of the region files and external chunks in each folder. */
  bytes: Record<Store, number>
}

/** This is what `--json` prints, so its fields are a promise. */
export type InfoReport = SurveyReport<DimensionInfo>

export function worldInfo(targets: Target[], options: RunOptions = {}): Promise<InfoReport> {
  const empty = () => ({ bytes: { region: 0, entities: 0, poi: 0 }, ...emptyCounts() })
  return survey(targets, { module: 'edit/info-task.js', empty, prepare, add }, options)
}

function prepare({ world, dimension }: Target, report: Surveyed & DimensionInfo) {
  for (const store of STORES) report.bytes[store] = sizeOf(join(dimension.dir, store))
  const kept = orFailure(() => [
    ...readProtectedAreas(world, dimension),
    ...readTickets(dimension).forced.map(({ x, z }) => ({ minX: x, minZ: z, maxX: x, maxZ: z })),
  ])
  // A peel stops at protection that it cannot read, and so frees nothing.
  if ('failure' in kept) report.errors.push(kept.failure)
  const areas =
    'failure' in kept ? [{ minX: -Infinity, minZ: -Infinity, maxX: Infinity, maxZ: Infinity }] : kept
  return (task: SurveyTask): InfoTask => ({ ...task, keptSlots: slotsInAreas(task.region, areas) })
}

function sizeOf(folder: string): number {
  return namesIn(folder)
    .filter(regionOfFile)
    .reduce((sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0), 0)
}

function add(total: DimensionInfo, part: Counts): void {
  for (const store of STORES) total.chunks[store] += part.chunks[store]
  for (const field of ['chunksUnreadable', 'chunksUnfinished', 'chunksWithoutCounter'] as const)
    total[field] += part[field]
  for (const [version, count] of Object.entries(part.dataVersions))
    total.dataVersions[version] = (total.dataVersions[version] ?? 0) + count
  for (const [index, row] of total.inhabitedTime.entries()) row.chunks += part.inhabitedTime[index]!.chunks
  for (const [index, row] of total.thresholds.entries()) {
    row.chunksRemoved += part.thresholds[index]!.chunksRemoved
    row.bytesRemoved += part.thresholds[index]!.bytesRemoved
  }
}
