// The sections of a chunk: cubes of 16 blocks a side, one above the other.
import { nbt } from '../../nbt/build.ts'
import { type CompoundTag, numberIn, valueIn } from '../../nbt/tags.ts'
import { type ChunkFormat, compoundsIn, isMcRegion, isSince } from './format.ts'

export const SECTION_BLOCKS = 4096
export const MCREGION_HEIGHT = 128

export interface Section {
  /** In sections: its lowest block is at `y * 16`. */
  readonly y: number
  /** In McRegion, the body of the chunk. */
  readonly tag: CompoundTag
}

/** In blocks. */
export interface Extent {
  minY: number
  height: number
}

/** The overworld from 1.18. */
export const TALL: Extent = { minY: -64, height: 384 }
export const CLASSIC: Extent = { minY: 0, height: 256 }

/** The place of a block among those of its section. */
export function blockIndex(x: number, y: number, z: number): number {
  return ((y & 15) << 8) | ((z & 15) << 4) | (x & 15)
}

/** From the bottom up. Some hold only light, and those just outside the world are among them. */
export function sectionsOf(format: ChunkFormat): Section[] {
  if (isMcRegion(format))
    return Array.from({ length: MCREGION_HEIGHT / 16 }, (_, y) => ({ y, tag: format.body }))
  const sections: Section[] = []
  for (const tag of compoundsIn(format.body, format.keys.sections)) {
    const y = numberIn(tag, 'Y')
    if (y !== undefined) sections.push({ y, tag })
  }
  return sections.sort((a, b) => a.y - b.y)
}

/** Of two with the same y the game keeps the later. */
export function sectionAt(format: ChunkFormat, y: number): Section | undefined {
  return sectionsOf(format).findLast((section) => section.y === y)
}

/** The section at `y`, which is added without any blocks if it is missing. */
export function ensureSection(format: ChunkFormat, y: number): Section {
  const existing = sectionAt(format, y)
  if (existing) return existing
  const tag = nbt.compound({ Y: nbt.byte(y) })
  if (!isSince(format, 'lightEngine')) {
    // These versions fail on a section without light. Where there was none, there was open sky.
    tag.value.set('BlockLight', nbt.byteArray(new Int8Array(SECTION_BLOCKS / 2)))
    tag.value.set('SkyLight', nbt.byteArray(new Int8Array(SECTION_BLOCKS / 2).fill(-1)))
  }
  const all = compoundsIn(format.body, format.keys.sections)
  const above = all.findIndex((other) => (numberIn(other, 'Y') ?? y) > y)
  format.body.value.set(format.keys.sections, nbt.list(all.toSpliced(above < 0 ? all.length : above, 0, tag)))
  return { y, tag }
}

/** The height of the overworld in the version of this chunk. */
export function usualExtent(format: ChunkFormat): Extent {
  return isSince(format, 'containers') ? TALL : CLASSIC
}

/** The height of the chunk's dimension, as far as the chunk shows it. */
export function extentOf(format: ChunkFormat): Extent {
  if (isMcRegion(format)) return { minY: 0, height: MCREGION_HEIGHT }
  if (!isSince(format, 'entitiesFolder')) return CLASSIC
  const sections = sectionsOf(format)
  const holding = (...keys: string[]) =>
    sections.filter(({ tag }) => keys.some((key) => tag.value.has(key))).map(({ y }) => y * 16)
  if (!isSince(format, 'containers')) {
    // 1.17 has dimensions of any height, which only the biomes give away, and does not store their floor.
    const cells = valueIn(format.body, 'Biomes', 'intArray')?.length ?? 0
    const height = cells > 0 && cells % 64 === 0 ? cells / 4 : CLASSIC.height
    return { minY: Math.min(height === TALL.height ? TALL.minY : 0, ...holding('Palette')), height }
  }
  // `--forceUpgrade` fills the sections just outside the world, which held only light, with air but not with biomes.
  const withBiomes = holding('biomes')
  const isPadded = withBiomes.length === CLASSIC.height / 16 && withBiomes[0] === CLASSIC.minY
  const isPadding = (floor: number) => isPadded && (floor === -16 || floor === CLASSIC.height)
  const floors = holding('block_states', 'biomes').filter((floor) => !isPadding(floor))
  const yPos = numberIn(format.body, 'yPos')
  const minY = Math.min(yPos === undefined ? (floors[0] ?? TALL.minY) : yPos * 16, ...floors)
  const height = (floors.at(-1) ?? minY) + 16 - minY
  // The game writes every section. Where some are missing, the top ones may be too.
  if (floors.length * 16 === height) return { minY, height }
  return { minY, height: Math.max(height, (minY === TALL.minY ? TALL : CLASSIC).height) }
}
