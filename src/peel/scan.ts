import { join } from 'node:path'
import { type Position, regionFileName } from '../region/coordinates.ts'
import type { Failure } from '../world/failure.ts'
import type { RegionWorkers } from '../world/workers.ts'
import { type RegionFacts, regionKey } from './region-facts.ts'
import { indexPathOf, readIndex } from './scan-index.ts'
import type { Scanned, ScanTask } from './scan-task.ts'
import type { StampTask } from './stamp-task.ts'
import type { Target } from './targets.ts'

export interface DimensionScan {
  facts: RegionFacts[]
  /** The index as it was found. */
  index: Map<string, RegionFacts>
  /** Those of the facts that were taken from the index. */
  indexed: Set<RegionFacts>
  /** Those whose files were being written at about the time they were read. */
  unsettled: Set<RegionFacts>
  failures: (Failure['failure'] & { region: Position })[]
}

export interface Work {
  workers: RegionWorkers
  signal: AbortSignal | undefined
  /** Called once for each region that is done. */
  step: () => void
}

const STAMPS_PER_TASK = 64

/** The facts about a dimension's regions, from its index or an earlier scan where that still holds. Writes nothing. */
export async function scanDimension(
  { world, dimension, rules }: Target,
  regions: Position[],
  { workers, signal, step }: Work,
  remembered: RegionFacts[] = [],
): Promise<DimensionScan> {
  const { dir } = dimension
  const index = await readIndex(indexPathOf(world, dimension))
  for (const facts of remembered) index.set(regionKey(facts.region), facts)
  const isThorough = rules.keepStructures || rules.keepEntities
  const known = regions
    .flatMap((region) => index.get(regionKey(region)) ?? [])
    .filter((facts) => facts.isThorough || !isThorough)
  const indexed = await unchangedOf(known, dir, { workers, signal, step })
  const tasks = regions
    .filter((region) => !indexed.has(index.get(regionKey(region))!))
    .map((region): ScanTask => ({ dir, region, isThorough }))
  const scan: DimensionScan = { facts: [...indexed], index, indexed, unsettled: new Set(), failures: [] }
  const collect = (result: Scanned | Failure, { region }: ScanTask) => {
    step()
    if ('failure' in result) {
      const message = `${join(dir, 'region', regionFileName(region))} was left as it is: ${result.failure.message}`
      return void scan.failures.push({ code: result.failure.code, message, region })
    }
    scan.facts.push(result.facts)
    if (!result.isSettled) scan.unsettled.add(result.facts)
  }
  await workers.each('peel/scan-task.js', tasks, collect, signal)
  scan.facts.sort((a, b) => a.region.x - b.region.x || a.region.z - b.region.z)
  return scan
}

async function unchangedOf(
  known: RegionFacts[],
  dir: string,
  { workers, signal, step }: Work,
): Promise<Set<RegionFacts>> {
  const batches = new Map<StampTask, RegionFacts[]>()
  for (let at = 0; at < known.length; at += STAMPS_PER_TASK) {
    const batch = known.slice(at, at + STAMPS_PER_TASK)
    batches.set({ dir, regions: batch.map(({ region }) => region) }, batch)
  }
  const unchanged = new Set<RegionFacts>()
  const collect = (stamps: (string | undefined)[] | Failure, task: StampTask) => {
    if ('failure' in stamps) return
    for (const [at, facts] of batches.get(task)!.entries()) {
      if (stamps[at] !== facts.stamp) continue
      unchanged.add(facts)
      step()
    }
  }
  await workers.each('peel/stamp-task.js', batches.keys(), collect, signal)
  return unchanged
}
