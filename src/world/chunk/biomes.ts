// Biomes: a number for each column, and from 1.15 for each cell of 4×4×4 blocks. From 1.18 each section has a
// palette for its cells, and from 26.4 for its blocks.

import { printable } from '../../codec/wording.ts'
import { nbt } from '../../nbt/build.ts'
import type { Wanted } from '../../nbt/scan.ts'
import { childOf, type Tag, valueIn } from '../../nbt/tags.ts'
import { isValidId, namespaced } from './block-state.ts'
import { type ChunkFormat, type ChunkKeys, chunkError, isMcRegion, isSince } from './format.ts'
import { biomeOfNumber, numberOfBiome } from './numeric-ids.ts'
import { bitsFor, pack } from './packing.ts'
import { nameOfEntry } from './palette-entry.ts'
import { compacted, type Paletted, readIndices } from './paletted.ts'
import {
  blockIndex,
  type Extent,
  ensureSection,
  extentOf,
  SECTION_BLOCKS,
  type Section,
  sectionAt,
  sectionsOf,
} from './sections.ts'

/** What the game takes for a section without biomes. */
export const DEFAULT_BIOME = 'minecraft:plains'
const COLUMNS = 256
const SECTION_CELLS = 64
/** Leaves the biome to the generator. As a byte it is 255. */
const UNSET = -1

/** For `wantedInBody`: what `biomeNamesOf` reads. */
export function wantedForBiomeNames(keys: ChunkKeys): Wanted {
  return { Biomes: true, [keys.sections]: { Y: true, biomes: { palette: true } } }
}

export function biomeNamesOf(format: ChunkFormat): Set<string> {
  const names = new Set<string>()
  for (const id of new Set(numbersOf(format))) if (id !== UNSET) names.add(nameOfNumber(format, id))
  for (const section of sectionsOf(format)) {
    for (const entry of entriesOf(section) ?? []) names.add(nameOfEntry(format, entry))
  }
  return names
}

/** The 64 cells of a section, or from 26.4 its 4096 blocks. Undefined before 1.18, and where there are none. */
function readBiomes(format: ChunkFormat, section: Section): Paletted<string> | undefined {
  const palette = entriesOf(section)?.map((entry) => nameOfEntry(format, entry))
  if (!palette?.length) return undefined
  const data = valueIn(childOf(section.tag, 'biomes'), 'data', 'longArray')
  const stored = { what: `the biomes of section ${section.y}`, data, paletteSize: palette.length, minBits: 1 }
  // At one bit each the blocks fill 64 longs, which the cells never do.
  const count = data?.length ? (data.length < 64 ? SECTION_CELLS : SECTION_BLOCKS) : biomesPerSection(format)
  return { palette, indices: readIndices(format, stored, new Uint16Array(count)) }
}

/** From 1.18. The palette may have unused and repeated entries. */
function writeBiomes(section: Section, biomes: Paletted<string>): void {
  const { palette, indices } = compacted(biomes, (name) => name)
  const old = childOf(section.tag, 'biomes')
  const container = old?.type === 'compound' ? old : nbt.compound()
  container.value.set('palette', nbt.list(palette.map((name) => nbt.string(name))))
  if (palette.length === 1) container.value.delete('data')
  else
    container.value.set(
      'data',
      nbt.longArray(pack(indices, { bits: bitsFor(palette.length), isPadded: true })),
    )
  section.tag.value.set('biomes', container)
}

/** Gives a section from 1.18 that has no biomes those that the game would, since other readers expect some. */
export function ensureBiomes(format: ChunkFormat, section: Section): void {
  if (!readBiomes(format, section)) writeBiomes(section, uniform(format, DEFAULT_BIOME))
}

/**
 * Looks up the biome at a block of a chunk of any version, by the low four bits of x and z. Each section is
 * unpacked once, so the function does not see later edits.
 */
export function biomeReader(
  format: ChunkFormat,
  extent?: Extent,
): (x: number, y: number, z: number) => string | undefined {
  const numbers = numbersOf(format)
  if (numbers) {
    const { minY } = extent ?? extentOf(format)
    return (x, y, z) => {
      const id = numbers[placeOf(format, numbers, x, y - minY, z)] ?? UNSET
      return id === UNSET ? undefined : nameOfNumber(format, id)
    }
  }
  const unpacked = new Map<number, Paletted<string> | undefined>()
  return (x, y, z) => {
    if (!unpacked.has(y >> 4)) {
      const section = sectionAt(format, y >> 4)
      unpacked.set(y >> 4, section && readBiomes(format, section))
    }
    const biomes = unpacked.get(y >> 4)
    return biomes?.palette[biomes.indices[placeInSection(biomes, x, y, z)]!]
  }
}

/** Sets the column, the cell or the block, whichever the chunk has biomes for. */
export function setBiome(
  format: ChunkFormat,
  extent: Extent,
  [x, y, z]: [number, number, number],
  biome: string,
): void {
  const name = storableBiome(format, biome)
  if (isSince(format, 'containers')) {
    const section = ensureSection(format, y >> 4)
    const biomes = readBiomes(format, section) ?? uniform(format, DEFAULT_BIOME)
    const at = placeInSection(biomes, x, y, z)
    if (entriesOf(section) && biomes.palette[biomes.indices[at]!] === name) return
    biomes.indices[at] = biomes.palette.push(name) - 1
    writeBiomes(section, biomes)
    return
  }
  const numbers = ensureNumbers(format, extent)
  numbers[placeOf(format, numbers, x, y - extent.minY, z)] = numberOfBiome(name, format.dataVersion ?? 0)!
}

/** Gives the whole chunk one biome. */
export function fillBiome(format: ChunkFormat, biome: string, extent = extentOf(format)): void {
  const name = storableBiome(format, biome)
  if (isSince(format, 'containers')) {
    for (let y = extent.minY; y < extent.minY + extent.height; y += 16) {
      writeBiomes(ensureSection(format, y >> 4), uniform(format, name))
    }
  } else ensureNumbers(format, extent).fill(numberOfBiome(name, format.dataVersion ?? 0)!)
}

function storableBiome(format: ChunkFormat, biome: string): string {
  const refuse = (reason: string) =>
    chunkError(format, 'bad-biome', `"${printable(String(biome))}" ${reason}`)
  if (!isValidId(biome)) throw refuse('is not the name of a biome')
  if (isMcRegion(format)) throw refuse('cannot be stored: McRegion has no biomes')
  const name = namespaced(biome)
  if (isSince(format, 'containers')) {
    if (name.startsWith('numeric:')) throw refuse('cannot be stored: biomes have names from 1.18')
    return name
  }
  const id = numberOfBiome(name, format.dataVersion ?? 0)
  if (id === undefined) throw refuse('has no id in this version; use its name in 1.17, or numeric:<id>')
  const isByte = !isSince(format, 'status') || numbersOf(format) instanceof Int8Array
  if (id < 0 || (isByte && id >= 255)) throw refuse('has an id that this chunk cannot store')
  return name
}

function numbersOf({ body }: ChunkFormat): Int8Array | Int32Array | undefined {
  const numbers = valueIn(body, 'Biomes', 'intArray') ?? valueIn(body, 'Biomes', 'byteArray')
  return numbers?.length ? numbers : undefined
}

function ensureNumbers(format: ChunkFormat, { height }: Extent): Int8Array | Int32Array {
  if (!numbersOf(format)) {
    const count = isSince(format, 'biomeCells') ? height * 4 : COLUMNS
    const unset = new Int32Array(count).fill(UNSET)
    format.body.value.set(
      'Biomes',
      isSince(format, 'status') ? nbt.intArray(unset) : nbt.byteArray(Int8Array.from(unset)),
    )
  }
  return numbersOf(format)!
}

function nameOfNumber(format: ChunkFormat, id: number): string {
  return biomeOfNumber(
    id < 0 && numbersOf(format) instanceof Int8Array ? id & 255 : id,
    format.dataVersion ?? 0,
  )
}

/** A dimension of 1.17 that is 64 blocks high has as many cells as older chunks have columns. */
function placeOf(
  format: ChunkFormat,
  { length }: ArrayLike<number>,
  x: number,
  aboveFloor: number,
  z: number,
): number {
  if (length === COLUMNS && !isSince(format, 'entitiesFolder')) return ((z & 15) << 4) | (x & 15)
  return cellOf(x, Math.max(0, Math.min(aboveFloor, length / 4 - 1)), z)
}

function cellOf(x: number, y: number, z: number): number {
  return ((y >> 2) << 4) | (z & 12) | ((x & 15) >> 2)
}

function placeInSection({ indices }: Paletted<string>, x: number, y: number, z: number): number {
  return indices.length === SECTION_CELLS ? cellOf(x, y & 15, z) : blockIndex(x, y, z)
}

function uniform(format: ChunkFormat, name: string): Paletted<string> {
  return { palette: [name], indices: new Uint16Array(biomesPerSection(format)) }
}

function biomesPerSection(format: ChunkFormat): number {
  return isSince(format, 'blockBiomes') ? SECTION_BLOCKS : SECTION_CELLS
}

function entriesOf({ tag }: Section): Tag[] | undefined {
  return valueIn(childOf(tag, 'biomes'), 'palette', 'list')
}
