// What is seen from above in each column of a region, before it is tinted and lit.
import { biomeReader } from '../world/chunk/biomes.ts'
import { type ChunkFormat, isFinished } from '../world/chunk/format.ts'
import { type BiomeColours, coloursOfBiome } from './biome-colours.ts'
import { AIR, WATER } from './block-colours.ts'
import { mix } from './colour.ts'
import { COLUMNS, Columns } from './columns.ts'
import type { Look } from './look.ts'

/** Blocks along one side of a region. */
export const REGION_BLOCKS = 512
/** Biomes are kept for squares of 4×4 blocks. */
export const REGION_CELLS = REGION_BLOCKS / 4
/** No bed shows through more water than this. */
export const MAX_DEPTH = 40
export const KIND = { absent: 0, unreadable: 1, unfinished: 2, void: 3, ground: 4 } as const

const AREA = REGION_BLOCKS ** 2

export class Surface {
  readonly kinds = new Uint8Array(AREA)
  /** The first whole block: its y, colour and tint. */
  readonly heights = new Int16Array(AREA)
  readonly colours = new Int32Array(AREA)
  readonly tints = new Uint8Array(AREA)
  /** The blocks of water above that. */
  readonly depths = new Uint8Array(AREA)
  /** The plants, glass and the like above both, as one colour, and how much they hide. */
  readonly coverColours = new Int32Array(AREA)
  readonly covers = new Float32Array(AREA)
  readonly biomes = new Array<BiomeColours | undefined>(REGION_CELLS ** 2)

  clear(): void {
    this.kinds.fill(KIND.absent)
    this.biomes.fill(undefined)
  }

  add(slot: number, format: ChunkFormat, look: Look): void {
    const columns = new Columns(format, look.height)
    const biomeAt = biomeReader(format)
    const nothing = isFinished(format) ? KIND.void : KIND.unfinished
    for (let column = 0; column < COLUMNS; column++) {
      const x = ((slot & 31) << 4) | (column & 15)
      const z = ((slot >> 5) << 4) | (column >> 4)
      const at = z * REGION_BLOCKS + x
      const y = columns.firstSeen(column, look)
      const bottom = look.view === 'layer' ? Math.max(look.height, columns.bottom) : columns.bottom
      this.kinds[at] = this.#lookDown(at, columns, column, y, bottom) ? KIND.ground : nothing
      const cell = (z >> 2) * REGION_CELLS + (x >> 2)
      if (y >= bottom) this.biomes[cell] ??= coloursOfBiome(biomeAt(x, y, z))
    }
  }

  markUnreadable(slot: number): void {
    const corner = (slot >> 5) * 16 * REGION_BLOCKS + (slot & 31) * 16
    for (let at = corner; at < corner + 16 * REGION_BLOCKS; at += REGION_BLOCKS) {
      this.kinds.fill(KIND.unreadable, at, at + 16)
    }
  }

  /** Returns whether there is anything to see. */
  #lookDown(at: number, columns: Columns, column: number, top: number, bottom: number): boolean {
    let ground = AIR
    let depth = 0
    let cover = 0
    let coverColour = 0
    for (let y = top; y >= bottom && ground.cover < 1 && depth < MAX_DEPTH; y--) {
      const paint = columns.at(column, y)
      if (paint === AIR) continue
      // A tall plant or a stack of panes hides no more than its top does.
      if (paint === WATER) depth++
      else if (paint.cover < 1 && depth === 0 && paint !== ground) {
        const added = paint.cover * (1 - cover)
        cover += added
        coverColour = mix(coverColour, paint.colour, added / cover)
      }
      ground = paint
      this.heights[at] = y
    }
    this.colours[at] = ground.colour
    this.tints[at] = ground.tint
    this.depths[at] = depth
    this.covers[at] = cover
    this.coverColours[at] = coverColour
    return ground !== AIR
  }
}
