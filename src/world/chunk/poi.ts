// Points of interest, such as beds, workstations and portals. `poi` is a root tag of the `poi` folder.
import { nbt } from '../../nbt/build.ts'
import { type CompoundTag, childOf, valueIn } from '../../nbt/tags.ts'
import { removeFrom } from './entities.ts'

/** By the y of each section, as text. */
export function poiSectionsOf(poi: CompoundTag | undefined): CompoundTag | undefined {
  const sections = childOf(childOf(poi, 'Data') ?? poi, 'Sections')
  return sections?.type === 'compound' ? sections : undefined
}

/** Makes the game look through a section again. */
export function markPoiStale(poi: CompoundTag | undefined, sectionY: number): void {
  sectionOf(poi, sectionY)?.value.set('Valid', nbt.byte(0))
}

/** For blocks that became another kind: when it looks again, the game keeps the old record of a place, type and all. */
export function removePoi(
  poi: CompoundTag | undefined,
  sectionY: number,
  matches: (x: number, y: number, z: number) => boolean,
): void {
  removeFrom(sectionOf(poi, sectionY), 'Records', (record) => {
    const pos = valueIn(record, 'pos', 'intArray')
    return pos?.length === 3 && matches(pos[0]!, pos[1]!, pos[2]!)
  })
}

function sectionOf(poi: CompoundTag | undefined, y: number): CompoundTag | undefined {
  const section = childOf(poiSectionsOf(poi), String(y))
  return section?.type === 'compound' ? section : undefined
}
