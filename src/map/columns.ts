// The blocks of a chunk as paints. A section is unpacked only when a column reaches down into it.
import { inflatedAtOnce } from '../edit/query/match.ts'
import { NbtScanner } from '../nbt/scan.ts'
import type { Compressed } from '../region/compression.ts'
import { readBlocks } from '../world/chunk/blocks.ts'
import { type ChunkFormat, formatOf, wantedInBody } from '../world/chunk/format.ts'
import { SECTION_BLOCKS, type Section, sectionsOf } from '../world/chunk/sections.ts'
import { AIR, type Paint, paintOf, WATER } from './block-colours.ts'
import type { Look } from './look.ts'

/** Columns are numbered `z << 4 | x`. */
export const COLUMNS = 256

interface Painted {
  paints: Paint[]
  indices: Uint16Array
}

const WET = { waterlogged: true } as const
const ENTRY = { Name: true, id: true, '': true, Properties: WET, properties: WET } as const
const scanner = new NbtScanner(
  wantedInBody((keys) => ({
    Status: true,
    TerrainPopulated: true,
    Biomes: true,
    [keys.sections]: {
      Y: true,
      Blocks: true,
      Data: true,
      Add: true,
      Palette: ENTRY,
      BlockStates: true,
      block_states: { palette: ENTRY, data: true },
      biomes: true,
    },
  })),
)
const EMPTY: Painted = { paints: [AIR], indices: new Uint16Array(SECTION_BLOCKS) }
const spareIndices: Uint16Array[] = []

/** The tags that a picture needs. */
export function scanTerrain(chunk: Compressed): ChunkFormat {
  return formatOf(scanner.scan(inflatedAtOnce(chunk)))
}

/** Valid until the next one is made, since they share their memory. */
export class Columns {
  readonly bottom: number
  /** There is only air from here up, or the cut. */
  readonly top: number
  readonly #format: ChunkFormat
  readonly #sections: (Section | undefined)[] = []
  readonly #painted: (Painted | undefined)[]

  constructor(format: ChunkFormat, height: number) {
    // The game keeps a section's number in a byte.
    const sections = sectionsOf(format).filter(({ y }) => y >= -128 && y * 16 <= height)
    const lowest = sections[0]?.y ?? 0
    for (const section of sections) this.#sections[section.y - lowest] = section
    this.#format = format
    this.#painted = new Array(this.#sections.length).fill(undefined)
    let count = this.#sections.length
    while (count > 0 && this.#paint(count - 1) === EMPTY) count--
    this.bottom = lowest * 16
    this.top = Math.min(this.bottom + count * 16 - 1, height)
  }

  /** `y` is from `bottom` to `top`. */
  at(column: number, y: number): Paint {
    const index = (y - this.bottom) >> 4
    const { paints, indices } = this.#painted[index] ?? this.#paint(index)
    return paints[indices[((y & 15) << 8) | column]!]!
  }

  /** The y of the first block that a view shows, or less than `bottom` if it shows none. */
  firstSeen(column: number, { view, height }: Pick<Look, 'view' | 'height'>): number {
    if (view === 'layer') return height === this.top ? height : this.bottom - 1
    return view === 'surface' ? this.#underAir(column, this.top) : this.#caveFloor(column, view === 'cavern')
  }

  #underAir(column: number, from: number): number {
    let y = from
    while (y >= this.bottom && this.at(column, y) === AIR) y--
    return y
  }

  #caveFloor(column: number, wantsTallest: boolean): number {
    let floor = this.bottom - 1
    let tallest = 0
    let y = this.top
    while (y >= this.bottom && !this.at(column, y).isRoof) y--
    while (y - this.bottom > tallest) {
      while (y >= this.bottom && this.at(column, y).isRoof) y--
      const ceiling = y
      while (y >= this.bottom && !this.at(column, y).isRoof) y--
      if (y < this.bottom || ceiling - y <= tallest) continue
      tallest = ceiling - y
      floor = this.#underAir(column, ceiling)
      if (!wantsTallest) break
    }
    return floor
  }

  #paint(index: number): Painted {
    const section = this.#sections[index]
    spareIndices[index] ??= new Uint16Array(SECTION_BLOCKS)
    const blocks = section && readBlocks(this.#format, section, spareIndices[index])
    const paints = blocks?.palette.map(({ name, properties }) => {
      const paint = paintOf(name)
      return properties.waterlogged === 'true' && paint.cover < 1 ? WATER : paint
    })
    const isEmpty = !paints || paints.every((paint) => paint === AIR)
    this.#painted[index] = isEmpty ? EMPTY : { paints, indices: blocks!.indices }
    return this.#painted[index]
  }
}
