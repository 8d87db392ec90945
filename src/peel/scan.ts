import { join } from 'node:path'
import { type Position, regionFileName } from '../region/coordinates.ts'
import type { Failure } from '../world/failure.ts'
import type { RegionWorkers } from '../world/workers.ts'
import { type RegionFacts, regionKey } from './region-facts.ts'
import { indexPathOf, readIndex } from './scan-index.ts'
import type { Scanned, ScanTask } from './scan-task.ts'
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
  const tasks = regions.map((region): ScanTask => {
    const known = index.get(regionKey(region))
    const knownStamp = known?.isThorough || !isThorough ? known?.stamp : undefined
    return { dir, region, isThorough, knownStamp }
  })
  const scan: DimensionScan = { facts: [], index, indexed: new Set(), unsettled: new Set(), failures: [] }
  const collect = (result: Scanned | Failure, { region }: ScanTask) => {
    step()
    if ('failure' in result) {
      const message = `${join(dir, 'region', regionFileName(region))} was left as it is: ${result.failure.message}`
      return void scan.failures.push({ code: result.failure.code, message, region })
    }
    const facts = result.facts ?? index.get(regionKey(region))!
    scan.facts.push(facts)
    if (!result.facts) scan.indexed.add(facts)
    if (!result.isSettled) scan.unsettled.add(facts)
  }
  await workers.each('peel/scan-task.js', tasks, collect, signal)
  scan.facts.sort((a, b) => a.region.x - b.region.x || a.region.z - b.region.z)
  return scan
}
