// Makes the edits to one chunk's tags. It runs in a worker.
import { Draft } from '../../edit/change/draft.ts'
import { type EditTask, editRegion, type RegionEdited } from '../../edit/region-task.ts'
import type { Failure } from '../../world/failure.ts'
import { applyEdit } from './chunk-tree.ts'
import type { TreeEdit } from './requests.ts'

export default function editTree(task: EditTask<TreeEdit[]>): RegionEdited | Failure {
  return editRegion(task, (slot, reader) => {
    const draft = new Draft(reader, slot, false)
    for (const edit of task.job) applyEdit(draft.root(edit.store), edit)
    return draft.finish()
  })
}
