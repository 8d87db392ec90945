import { RussetError } from '../codec/errors.ts'
import { parseChunk } from '../region/stored-chunk.ts'
import { formatOf } from '../world/chunk/format.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { type Destination, refuseMisfit } from './import/destination.ts'
import { readWholeChunk } from './import/whole-chunk.ts'
import { type EditTask, editRegion, type RegionEdited } from './region-task.ts'

export interface ExportJob {
  overwrite: boolean
  destination: Destination | undefined
}

export default function exportRegion(task: EditTask<ExportJob>): RegionEdited | Failure {
  const { overwrite, destination } = task.job
  return editRegion(task, (slot, from, to) => {
    const isTaken = to.image('region').has(slot)
    if (isTaken && !overwrite)
      throw new RussetError('chunk-exists', 'the output has a chunk there; --overwrite replaces it')
    // This throws for a damaged chunk, which must not take the place of what may be its only good copy.
    const whole = isTaken ? readWholeChunk(from, slot) : undefined
    if (destination) {
      const terrain = whole?.terrain ?? orFailure(() => formatOf(parseChunk(from.chunk('region', slot)!)))
      if (!('failure' in terrain)) refuseMisfit(destination, terrain)
    }
    return from.copyOf(slot)
  })
}
