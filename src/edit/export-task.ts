import { RussetError } from '../codec/errors.ts'
import type { Failure } from '../world/failure.ts'
import { readWholeChunk } from './import/whole-chunk.ts'
import { type EditTask, editRegion, type RegionEdited } from './region-task.ts'

export default function exportRegion(task: EditTask<{ overwrite: boolean }>): RegionEdited | Failure {
  return editRegion(task, (slot, from, to) => {
    if (to.image('region').has(slot)) {
      if (!task.job.overwrite)
        throw new RussetError('chunk-exists', 'the output has a chunk there; --overwrite replaces it')
      // This throws for a damaged chunk, which must not take the place of what may be its only good copy.
      readWholeChunk(from, slot)
    }
    return from.copyOf(slot)
  })
}
