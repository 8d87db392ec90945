// The blocks of a section, in the same form for every version.
import { nbt } from '../../nbt/build.ts'
import type { Wanted } from '../../nbt/scan.ts'
import { childOf, type Tag, valueIn } from '../../nbt/tags.ts'
import { ensureBiomes } from './biomes.ts'
import {
  type BlockInput,
  type BlockState,
  badBlock,
  checkedBlockState,
  formatBlockState,
  parseBlockState,
} from './block-state.ts'
import { type ChunkFormat, type ChunkKeys, chunkError, isSince } from './format.ts'
import { readNumericBlocks, storableNumbers, writeNumericBlocks } from './numeric-blocks.ts'
import { blockOfNumbers } from './numeric-ids.ts'
import { bitsFor, pack } from './packing.ts'
import { nameOfEntry, paletteTag, stateOfEntry, withDefaults } from './palette-entry.ts'
import { compacted, type Paletted, readIndices } from './paletted.ts'
import { ensureSection, SECTION_BLOCKS, type Section } from './sections.ts'

const MIN_BITS = 4
const NUMERIC = { Blocks: true, Data: true, Add: true } as const

/** For `wantedInBody`: what `blockNamesOf` reads, which leaves out the properties. */
export function wantedForBlockNames(keys: ChunkKeys): Wanted {
  const entry = { Name: true, id: true, '': true } as const
  return {
    ...NUMERIC,
    [keys.sections]: { Y: true, ...NUMERIC, Palette: entry, block_states: { palette: entry } },
  }
}

/** The names in a section's palette, which may repeat. The game may leave in one that no block has any more. */
export function blockNamesOf(format: ChunkFormat, section: Section): string[] {
  const entries = entriesOf(section)
  if (entries) return entries.map((entry) => nameOfEntry(format, entry))
  return blockPaletteOf(format, section).map(({ name }) => name)
}

/** Empty for a section without blocks. From 1.13 nothing is unpacked for it. */
export function blockPaletteOf(format: ChunkFormat, section: Section): BlockState[] {
  const entries = entriesOf(section)
  if (entries) return entries.map((entry) => stateOfEntry(format, entry))
  return readBlocks(format, section)?.palette ?? []
}

/** Undefined for a section without blocks, which is all air. `into` saves allocating the 4096 indices. */
export function readBlocks(
  format: ChunkFormat,
  section: Section,
  into?: Uint16Array,
): Paletted<BlockState> | undefined {
  const { y, tag } = section
  const entries = entriesOf(section)
  const data =
    valueIn(childOf(tag, 'block_states'), 'data', 'longArray') ?? valueIn(tag, 'BlockStates', 'longArray')
  if (!entries?.length && !data?.length && !tag.value.has('Blocks')) return undefined
  const indices = into ?? new Uint16Array(SECTION_BLOCKS)
  if (!entries && tag.value.has('Blocks')) return readNumericBlocks(format, section, indices)
  const palette = entries?.map((entry) => stateOfEntry(format, entry)) ?? []
  const stored = { what: `the blocks of section ${y}`, data, paletteSize: palette.length, minBits: MIN_BITS }
  return { palette, indices: readIndices(format, stored, indices) }
}

/**
 * Replaces the blocks of the section at `y`, which is added if need be. The palette may have unused and repeated
 * entries. The caller sees to `markStale` and to block entities.
 */
export function writeBlocks(format: ChunkFormat, y: number, blocks: Paletted<BlockState>): void {
  const section = ensureSection(format, y)
  if (!isSince(format, 'palettes')) {
    writeNumericBlocks(format, section, blocks)
    return
  }
  const { palette, indices } = compacted(blocks, formatBlockState)
  const entries = paletteTag(format, palette, entriesOf(section) ?? [])
  const packing = {
    bits: Math.max(MIN_BITS, bitsFor(palette.length)),
    isPadded: isSince(format, 'paddedLongs'),
  }
  if (!isSince(format, 'containers')) {
    section.tag.value.set('Palette', entries).set('BlockStates', nbt.longArray(pack(indices, packing)))
    return
  }
  const old = childOf(section.tag, 'block_states')
  const container = old?.type === 'compound' ? old : nbt.compound()
  container.value.set('palette', entries)
  if (palette.length === 1) container.value.delete('data')
  else container.value.set('data', nbt.longArray(pack(indices, packing)))
  section.tag.value.set('block_states', container)
  ensureBiomes(format, section)
}

/** The state that reading gives once this block is written to this chunk. Throws if it cannot be. */
export function storableBlock(format: ChunkFormat, block: BlockInput): BlockState {
  const state = stateOfInput(block)
  if (!isSince(format, 'palettes')) return storableNumbers(format, state)
  if (state.name.startsWith('numeric:') || (typeof block !== 'string' && !('name' in block))) {
    throw chunkError(format, 'bad-block', 'blocks have names from 1.13, and no numbers')
  }
  const named = Object.freeze({ name: state.name, properties: state.properties })
  return isSince(format, 'bareStates') ? withDefaults(named) : named
}

/** Throws for a section whose blocks are in another version's form, since an edit would hide or ruin them. */
export function checkWritable(format: ChunkFormat, { y, tag }: Section): void {
  const own = isSince(format, 'containers')
    ? 'block_states'
    : isSince(format, 'palettes')
      ? 'Palette'
      : 'Blocks'
  // The last two are where mods keep ids above 4095.
  const foreign = ['block_states', 'Palette', 'Blocks', 'Blocks16', 'Add2'].find(
    (key) => key !== own && tag.value.has(key),
  )
  if (foreign === undefined) return
  const reason = `section ${y} has ${foreign}, which data version ${format.dataVersion ?? '(none)'} does not write`
  throw chunkError(format, 'bad-chunk', reason)
}

function stateOfInput(block: BlockInput): BlockState {
  if (typeof block === 'string') return parseBlockState(block)
  if (typeof block !== 'object' || block === null) throw badBlock(block, 'give a name, or an object with one')
  if ('name' in block) return { ...block, ...checkedBlockState(block.name, block.properties ?? {}) }
  return blockOfNumbers(block.id, block.data ?? 0)
}

function entriesOf({ tag }: Section): Tag[] | undefined {
  return valueIn(childOf(tag, 'block_states'), 'palette', 'list') ?? valueIn(tag, 'Palette', 'list')
}
