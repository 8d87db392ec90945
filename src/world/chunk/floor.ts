// 1.17 has dimensions of any height and does not store their floor. It generates a chunk anew that has blocks
// outside its world, where later versions only drop those blocks.
import { blockNamesOf } from './blocks.ts'
import { type ChunkFormat, isSince } from './format.ts'
import { extentOf, type Section, sectionsOf } from './sections.ts'

const USUAL_FLOORS = [0, -64]

/** Whether `extentOf` may be wrong. Bedrock at a usual floor bears it out, as do blocks at both of its ends. */
export function isFloorGuessed(format: ChunkFormat): boolean {
  if (!isSince(format, 'entitiesFolder') || isSince(format, 'containers')) return false
  const { minY, height } = extentOf(format)
  const sections = sectionsWithPalette(format)
  const [lowest, highest] = [sections[0], sections.at(-1)]
  if (!lowest || !highest || lowest.y * 16 !== minY) return true
  if (highest.y * 16 + 16 === minY + height) return false
  return !USUAL_FLOORS.includes(minY) || !blockNamesOf(format, lowest).includes('minecraft:bedrock')
}

/** From 1.13 to 1.17: those that hold more than light. */
export function sectionsWithPalette(format: ChunkFormat): Section[] {
  return sectionsOf(format).filter(({ tag }) => tag.value.has('Palette'))
}
