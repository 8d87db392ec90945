import { AIR, type BlockInput, type BlockState, formatBlockState } from './block-state.ts'
import { checkWritable, readBlocks, storableBlock, writeBlocks } from './blocks.ts'
import type { ChunkFormat } from './format.ts'
import { compacted, type Paletted } from './paletted.ts'
import { blockIndex, SECTION_BLOCKS, sectionAt } from './sections.ts'
import { markStale } from './stale.ts'

interface OpenSection extends Paletted<BlockState> {
  /** By `keyOf`: where each state is in the palette. Made for the first edit. */
  places?: Map<string, number>
}

const MAX_REMEMBERED_INPUTS = 1024

/** Keeps the sections in use unpacked, so that one block costs little, until `flush` packs the edited ones. */
export class BlockEditor {
  readonly #format: ChunkFormat
  readonly #open = new Map<number, OpenSection>()
  readonly #editedSections = new Set<number>()
  readonly #editedColumns = new Set<number>()
  readonly #inputs = new Map<string, [BlockState, string]>()

  constructor(format: ChunkFormat) {
    this.#format = format
  }

  get(x: number, y: number, z: number): BlockState {
    const { palette, indices } = this.#section(y >> 4)
    return palette[indices[blockIndex(x, y, z)]!]!
  }

  /** Tells whether the block is now of another kind, and not only in another state. */
  set(x: number, y: number, z: number, block: BlockInput): boolean {
    const [state, key] = this.#resolve(block)
    const section = this.#section(y >> 4)
    if (!section.places || section.palette.length >= 2 * SECTION_BLOCKS) this.#prepare(y >> 4, section)
    const { palette, indices, places } = section as Required<OpenSection>
    if (!places.has(key)) places.set(key, palette.push(state) - 1)
    const [old, place] = [indices[blockIndex(x, y, z)]!, places.get(key)!]
    if (old === place) return false
    indices[blockIndex(x, y, z)] = place
    this.#editedSections.add(y >> 4)
    this.#editedColumns.add(blockIndex(x, 0, z))
    return palette[old]!.name !== state.name
  }

  /** Puts the edits into the tags, and gives the y of each edited section. The tags may then be changed freely. */
  flush(): number[] {
    const edited = [...this.#editedSections]
    for (const y of edited) writeBlocks(this.#format, y, this.#open.get(y)!)
    if (edited.length > 0) markStale(this.#format, this.#editedColumns)
    this.#open.clear()
    this.#editedSections.clear()
    this.#editedColumns.clear()
    return edited
  }

  #section(y: number): OpenSection {
    let open = this.#open.get(y)
    if (!open) {
      const section = sectionAt(this.#format, y)
      open = (section && readBlocks(this.#format, section)) ?? {
        palette: [storableBlock(this.#format, AIR)],
        indices: new Uint16Array(SECTION_BLOCKS),
      }
      this.#open.set(y, open)
    }
    return open
  }

  #prepare(y: number, open: OpenSection): void {
    const section = sectionAt(this.#format, y)
    if (section) checkWritable(this.#format, section)
    Object.assign(open, compacted(open, keyOf))
    open.places = new Map(open.palette.map((state, place) => [keyOf(state), place]))
  }

  #resolve(block: BlockInput): [BlockState, string] {
    const remembered = typeof block === 'string' && this.#inputs.get(block)
    if (remembered) return remembered
    const state = storableBlock(this.#format, block)
    const resolved: [BlockState, string] = [state, keyOf(state)]
    if (typeof block === 'string' && this.#inputs.size < MAX_REMEMBERED_INPUTS)
      this.#inputs.set(block, resolved)
    return resolved
  }
}

function keyOf(state: BlockState): string {
  return state.id === undefined ? formatBlockState(state) : `${state.id}:${state.data}`
}
