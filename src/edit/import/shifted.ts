import { chunkAt, type Position } from '../../region/coordinates.ts'
import { addChunk, emptySelection, listedRegions, type Selection } from '../selection.ts'

export function shifted(selection: Selection, offset: Position): Selection {
  const result = { ...emptySelection(), isInverted: selection.isInverted }
  for (const { region, slots } of listedRegions(selection)) addShifted(result, region, slots, offset)
  return result
}

export function addShifted(selection: Selection, region: Position, slots: number[], offset: Position): void {
  for (const slot of slots) {
    const { x, z } = chunkAt(region, slot)
    addChunk(selection, { x: x + offset.x, z: z + offset.z })
  }
}
