import type { Failure } from '../../world/failure.ts'
import { type EditTask, editRegion, type RegionEdited } from '../region-task.ts'
import { applyField } from './apply.ts'
import { Draft } from './draft.ts'
import type { Field } from './fields.ts'

export interface ChangeJob {
  fields: Field[]
  isForced: boolean
}

export default function changeInRegion(task: EditTask<ChangeJob>): RegionEdited | Failure {
  const { fields, isForced } = task.job
  return editRegion(task, (slot, reader) => {
    const draft = new Draft(reader, slot, isForced)
    for (const field of fields) applyField(draft, field)
    return draft.finish()
  })
}
