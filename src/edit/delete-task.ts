import type { Failure } from '../world/failure.ts'
import { answerByPlace } from './query/query.ts'
import { type EditTask, editSlots, type RegionEdited, type SlotEdit, visitRegion } from './region-task.ts'
import type { DeleteCounts } from './report.ts'
import { ALL_SLOTS } from './selection.ts'

const REMOVAL: SlotEdit = { region: null, entities: null, poi: null }

export default function deleteInRegion(task: EditTask): (RegionEdited & DeleteCounts) | Failure {
  return visitRegion(task, ({ slots, leftAlone }, reader, allocate) => {
    const terrain = reader.header()
    // Left behind, these entities would turn up in the terrain that is generated there.
    const vacant = ALL_SLOTS.filter((slot) => !terrain.has(slot) && answerByPlace(task.query, slot))
    const orphans = vacant.filter(
      (slot) => reader.image('entities').has(slot) || reader.image('poi').has(slot),
    )
    const edited = editSlots(
      task,
      { slots: [...slots, ...orphans], leftAlone },
      reader,
      allocate,
      () => REMOVAL,
    )
    const chunks = edited.slots.filter((slot) => terrain.has(slot))
    return { ...edited, slots: chunks, orphans: edited.slots.length - chunks.length }
  })
}
