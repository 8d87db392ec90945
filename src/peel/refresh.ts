import { join } from 'node:path'
import { regionsIn } from '../region/region-folder.ts'
import type { RegionWorkers } from '../world/workers.ts'
import { regionKey } from './region-facts.ts'
import { scanDimension } from './scan.ts'
import { indexPathOf, writeIndex } from './scan-index.ts'
import { findTargets, type PeelPaths, type Selection } from './targets.ts'

/** Brings the scan index up to date. It takes no lock, and is meant to run beside a server. */
export async function refreshIndex(
  paths: PeelPaths,
  selection: Selection,
  workers: RegionWorkers,
  signal?: AbortSignal,
): Promise<void> {
  for (const target of findTargets(paths, selection).targets) {
    if (target.skipReason || signal?.aborted) continue
    const { world, dimension } = target
    const regions = regionsIn(join(dimension.dir, 'region'))
    const { facts, index, indexed, unsettled } = await scanDimension(target, regions, {
      workers,
      signal,
      step() {},
    })
    const learnt = facts.filter((region) => !indexed.has(region) && !unsettled.has(region))
    if (learnt.length === 0) continue
    // What was not reached stays: each entry's stamp says whether it still holds.
    for (const region of learnt) index.set(regionKey(region.region), region)
    await writeIndex(
      indexPathOf(world, dimension),
      world,
      regions.flatMap((region) => index.get(regionKey(region)) ?? []),
    )
  }
}
