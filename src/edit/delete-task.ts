import type { Failure } from '../world/failure.ts'
import { type EditTask, editRegion, type RegionEdited, type SlotEdit } from './region-task.ts'

const REMOVAL: SlotEdit = { region: null, entities: null, poi: null }

export default function deleteInRegion(task: EditTask): RegionEdited | Failure {
  return editRegion(task, () => REMOVAL)
}
