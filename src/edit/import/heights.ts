// What a chunk stacks by section, and how that is raised, lowered or fitted to a dimension of another height.
import { RussetError } from '../../codec/errors.ts'
import { cloneTag, nbt } from '../../nbt/build.ts'
import { type CompoundTag, childOf, numberIn, type Tag, valueIn } from '../../nbt/tags.ts'
import { ensureBiomes } from '../../world/chunk/biomes.ts'
import { AIR, isAir } from '../../world/chunk/block-state.ts'
import { readBlocks, writeBlocks } from '../../world/chunk/blocks.ts'
import { removeFrom } from '../../world/chunk/entities.ts'
import { type ChunkFormat, isBeingDeepened, isSince } from '../../world/chunk/format.ts'
import { poiSectionsOf } from '../../world/chunk/poi.ts'
import {
  type Extent,
  SECTION_BLOCKS,
  type Section,
  sectionAt,
  sectionsOf,
} from '../../world/chunk/sections.ts'
import { markStale } from '../../world/chunk/stale.ts'
import { add } from './positions.ts'
import type { WholeChunk } from './whole-chunk.ts'

/** Lists with an element for each section, from the floor up. */
export const SECTION_LISTS = ['PostProcessing', 'Lights', 'ToBeTicked', 'LiquidsToBeTicked']
/** From 1.15 to 1.17 a chunk has one array of biomes, with this many for each section. */
export const BIOME_CELLS = 64

/**
 * Raises the sections by `rise`, and makes the chunk fill `extent` in place of `old`. The positions in it must
 * have been moved already. Tells whether blocks were cut off.
 */
export function restack(chunk: WholeChunk, rise: number, old: Extent, extent: Extent): boolean {
  const { terrain } = chunk
  const { body, keys } = terrain
  if (isBeingDeepened(terrain)) {
    throw new RussetError(
      'unfinished-chunk',
      'the game has yet to extend it below y 0, so its height is fixed',
    )
  }
  const sections = sectionsOf(terrain).filter(({ y }) => isWithin(old, y))
  const fits = (y: number) => isWithin(extent, y)
  const isCut = sections.some((section) => !fits(section.y + rise) && hasBlocks(terrain, section))
  const kept = sections.filter(({ y }) => fits(y + rise))
  for (const { y, tag } of kept) tag.value.set('Y', nbt.byte(y + rise))
  body.value.set(keys.sections, nbt.list(kept.map(({ tag }) => tag)))
  if (body.value.has('yPos')) body.value.set('yPos', nbt.int(extent.minY >> 4))
  fillWithAir(
    terrain,
    extent,
    sections.map(({ y, tag }) => ({ y: y + rise, tag })),
  )
  shiftStacks(body, rise + (old.minY - extent.minY) / 16, extent.height / 16)
  raiseBlending(childOf(body, 'blending_data'), rise)
  const poi = poiSectionsOf(chunk.poi)
  if (poi) renumber(poi, rise, fits)
  // What flies above the world or has fallen out of it belongs to no section.
  removeContents(chunk, (y) => !fits(y) && isWithin(old, y - rise))
  markStale(terrain)
  return isCut
}

/** From 1.18 every section is stored. A new one takes the biomes of the nearest of `models`. */
export function fillWithAir(terrain: ChunkFormat, extent: Extent, models: Section[]): void {
  if (!isSince(terrain, 'containers')) return
  for (let y = extent.minY >> 4; isWithin(extent, y); y++) {
    if (childOf(sectionAt(terrain, y)?.tag, 'block_states')) continue
    writeBlocks(terrain, y, { palette: [AIR], indices: new Uint16Array(SECTION_BLOCKS) })
    const section = sectionAt(terrain, y)!
    const nearest = models.toSorted((a, b) => Math.abs(a.y - y) - Math.abs(b.y - y))[0]
    const biomes = childOf(nearest?.tag, 'biomes')
    if (biomes) section.tag.value.set('biomes', cloneTag(biomes))
    ensureBiomes(terrain, section)
  }
}

/** The lists of a chunk whose elements each have a place of their own. */
export function contentListsOf({
  terrain: { body, keys },
  entities,
}: WholeChunk): [CompoundTag | undefined, string][] {
  const names = [keys.blockEntities, keys.blockTicks, keys.fluidTicks, keys.entities]
  return [...names.map((name): [CompoundTag, string] => [body, name]), [entities, 'Entities']]
}

/** Removes the block entities, ticks, entities and points of interest of the sections that match. */
export function removeContents(chunk: WholeChunk, matches: (sectionY: number) => boolean): void {
  for (const [parent, name] of contentListsOf(chunk)) {
    removeFrom(parent, name, (element) => {
      const y = valueIn(element, 'Pos', 'list')?.[1]?.value ?? numberIn(element, 'y')
      return typeof y === 'number' && matches(Math.floor(y / 16))
    })
  }
  const poi = poiSectionsOf(chunk.poi)
  if (poi) renumber(poi, 0, (y) => !matches(y))
}

export function isWithin({ minY, height }: Extent, sectionY: number): boolean {
  return sectionY * 16 >= minY && sectionY * 16 < minY + height
}

function hasBlocks(terrain: ChunkFormat, section: Section): boolean {
  return readBlocks(terrain, section)?.palette.some(({ name }) => !isAir(name)) ?? false
}

/** Shifts all that is counted in sections from the floor, of which there are now `count`. */
function shiftStacks(body: CompoundTag, steps: number, count: number): void {
  for (const name of SECTION_LISTS) {
    const lists = valueIn(body, name, 'list')
    if (!lists?.length) continue
    body.value.set(name, nbt.list(Array.from({ length: count }, (_, at) => lists[at - steps] ?? nbt.list())))
  }
  const indices = childOf(childOf(body, 'UpgradeData'), 'Indices')
  if (indices?.type === 'compound') renumber(indices, steps, (at) => at >= 0 && at < count)
  const masks = valueIn(body, 'CarvingMasks', 'compound')?.values() ?? []
  for (const mask of [...masks, childOf(body, 'carving_mask')]) shiftMask(mask, steps, count)
  const biomes = valueIn(body, 'Biomes', 'intArray')
  // Older versions have 256, one for each column.
  if (biomes && biomes.length > 256) {
    const layers = biomes.length / 16
    const layerFor = (at: number) => Math.max(0, Math.min((at >> 4) - steps * 4, layers - 1))
    biomes.set(biomes.map((_, at) => biomes[layerFor(at) * 16 + (at & 15)]!))
  }
}

/** A mask has a bit for each block, layer by layer, and leaves out the zeros at its end. */
function shiftMask(mask: Tag | undefined, steps: number, count: number): void {
  if (mask?.type !== 'byteArray' && mask?.type !== 'longArray') return
  const sectionBytes = SECTION_BLOCKS / 8
  const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT: width } = mask.value
  const old = new Int8Array(buffer, byteOffset, byteLength)
  const bytes = new Int8Array(count * sectionBytes).map((_, at) => old[at - steps * sectionBytes] ?? 0)
  const used = bytes.slice(0, Math.ceil((bytes.findLastIndex((byte) => byte !== 0) + 1) / width) * width)
  mask.value = mask.type === 'byteArray' ? used : new BigInt64Array(used.buffer)
}

function raiseBlending(blending: Tag | undefined, rise: number): void {
  for (const name of ['min_section', 'max_section']) add(childOf(blending, name), rise)
  // An unknown height is the largest number of its type, which adding to does not change.
  for (const height of valueIn(blending, 'heights', 'list') ?? []) add(height, rise * 16)
}

/** For a compound whose keys are numbers. */
function renumber(compound: CompoundTag, steps: number, keeps: (key: number) => boolean): void {
  compound.value = new Map(
    [...compound.value].flatMap(([key, tag]): [string, Tag][] => {
      if (!/^-?\d+$/.test(key)) return [[key, tag]]
      return keeps(Number(key) + steps) ? [[String(Number(key) + steps), tag]] : []
    }),
  )
}
