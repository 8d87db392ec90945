// Blocks before 1.13: a byte of each id in `Blocks`, four more bits in `Add`, and a data value in `Data`.
import { nbt } from '../../nbt/build.ts'
import { valueIn } from '../../nbt/tags.ts'
import type { BlockState } from './block-state.ts'
import { type ChunkFormat, chunkError, isMcRegion } from './format.ts'
import { blockOfNumbers, withNumbers } from './numeric-ids.ts'
import type { Paletted } from './paletted.ts'
import { MCREGION_HEIGHT, SECTION_BLOCKS, type Section } from './sections.ts'

/** By `id << 4 | data`: one more than its place in the palette being built. All zero between calls. */
const places = new Uint16Array(1 << 16)

export function readNumericBlocks(
  format: ChunkFormat,
  section: Section,
  indices: Uint16Array,
): Paletted<BlockState> {
  const { ids, add, data, isColumns } = arraysOf(format, section)
  const palette: BlockState[] = []
  for (let index = 0; index < SECTION_BLOCKS; index++) {
    const at = isColumns ? placeInColumns(section.y, index) : index
    const number = (nibble(add, at) << 12) | ((ids[at]! & 255) << 4) | nibble(data, at)
    places[number] ||= palette.push(blockOfNumbers(number >> 4, number & 15))
    indices[index] = places[number]! - 1
  }
  for (const state of palette) places[(state.id! << 4) | state.data!] = 0
  return { palette, indices }
}

export function writeNumericBlocks(
  format: ChunkFormat,
  section: Section,
  blocks: Paletted<BlockState>,
): void {
  const palette = blocks.palette.map((state) => storableNumbers(format, state))
  const ensure = (name: string, length: number) => {
    if (!section.tag.value.has(name)) section.tag.value.set(name, nbt.byteArray(new Int8Array(length)))
  }
  ensure('Blocks', SECTION_BLOCKS)
  ensure('Data', SECTION_BLOCKS / 2)
  if (blocks.indices.some((index) => palette[index]!.id! > 255)) ensure('Add', SECTION_BLOCKS / 2)
  const { ids, add, data, isColumns } = arraysOf(format, section)
  for (let index = 0; index < SECTION_BLOCKS; index++) {
    const at = isColumns ? placeInColumns(section.y, index) : index
    const state = palette[blocks.indices[index]!]!
    ids[at] = state.id!
    setNibble(data!, at, state.data!)
    if (add) setNibble(add, at, state.id! >> 8)
  }
}

/** Throws if the chunk has no numbers for this block. */
export function storableNumbers(format: ChunkFormat, given: BlockState): BlockState {
  const state = withNumbers(given)
  if (state.id! <= 255 || !isMcRegion(format)) return state
  throw chunkError(format, 'bad-block', `McRegion has no block ids above 255, such as ${state.id}`)
}

function arraysOf(format: ChunkFormat, { y, tag }: Section) {
  const isColumns = tag === format.body
  const count = isColumns ? 256 * MCREGION_HEIGHT : SECTION_BLOCKS
  const read = (name: string, length: number) => {
    const array = valueIn(tag, name, 'byteArray')
    if (array?.length === length || !tag.value.has(name)) return array
    throw chunkError(format, 'bad-chunk', `${name} of section ${y} is not an array of ${length} bytes`)
  }
  return {
    ids: read('Blocks', count)!,
    add: read('Add', count / 2),
    data: read('Data', count / 2),
    isColumns,
  }
}

/** McRegion goes by x, then z, then y. */
function placeInColumns(sectionY: number, index: number): number {
  return ((index & 15) << 11) | ((index & 0xf0) << 3) | (sectionY << 4) | (index >> 8)
}

function nibble(array: Int8Array | undefined, at: number): number {
  return array ? (array[at >> 1]! >> ((at & 1) << 2)) & 15 : 0
}

function setNibble(array: Int8Array, at: number, value: number): void {
  const shift = (at & 1) << 2
  array[at >> 1] = (array[at >> 1]! & ~(15 << shift)) | (value << shift)
}
