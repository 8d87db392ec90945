import { RussetError } from '../codec/errors.ts'
import type { Failure } from '../world/failure.ts'
import type { Store } from '../world/layout.ts'
import { type EditTask, editRegion, type RegionEdited } from './region-task.ts'

export default function exportRegion(task: EditTask<{ overwrite: boolean }>): RegionEdited | Failure {
  return editRegion(task, (slot, from, to) => {
    if (!task.job.overwrite && to.image('region').has(slot)) {
      throw new RussetError('chunk-exists', 'the output has a chunk there; --overwrite replaces it')
    }
    const copyOf = (store: Store) => from.chunk(store, slot) ?? null
    return { region: copyOf('region'), entities: copyOf('entities'), poi: copyOf('poi') }
  })
}
