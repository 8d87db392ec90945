// Reads the stamps of many regions at once, since one takes less time than its message. It runs in a worker.
import type { Position } from '../region/coordinates.ts'
import { orFailure } from '../world/failure.ts'
import { stampOf } from '../world/stamp.ts'

export interface StampTask {
  dir: string
  regions: Position[]
}

/** Undefined for a region that cannot be read: its scan will say why. */
export default function stampRegions({ dir, regions }: StampTask): (string | undefined)[] {
  return regions.map((region) => {
    const result = orFailure(() => stampOf(dir, region))
    return 'failure' in result ? undefined : result.stamp
  })
}
