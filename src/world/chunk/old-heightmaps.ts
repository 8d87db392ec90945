// Before 1.14 the game takes a missing heightmap for a flat one, or fails on it, so it has to be kept right.
import { nbt } from '../../nbt/build.ts'
import { valueIn } from '../../nbt/tags.ts'
import { type BlockState, isAir } from './block-state.ts'
import { readBlocks } from './blocks.ts'
import type { ChunkFormat } from './format.ts'
import { longsFor, pack, unpack } from './packing.ts'
import { sectionsOf } from './sections.ts'
import { lazyTable } from './tables.ts'

type Counts = (block: BlockState) => boolean

const COLUMNS = 256
const PACKING = { bits: 9, isPadded: false }
const open = lazyTable('open-blocks', ({ clear, passable }) => ({
  clear: new Set(clear),
  passable: new Set(passable),
}))

const isFluid: Counts = ({ name, properties }) =>
  properties.waterlogged === 'true' ||
  /^minecraft:(water|lava|bubble_column|kelp(_plant)?|(tall_)?seagrass)$/.test(name)
const isSolid: Counts = ({ name }) => !open().passable.has(name)
const dimsLight: Counts = (block) => !open().clear.has(block.name) || isFluid(block)

/** The heightmaps of a finished chunk of 1.13. */
export const OLD_HEIGHTMAPS: Record<string, Counts> = {
  LIGHT_BLOCKING: dimsLight,
  MOTION_BLOCKING: (block) => isSolid(block) || isFluid(block),
  MOTION_BLOCKING_NO_LEAVES: (block) => (isSolid(block) || isFluid(block)) && !block.name.endsWith('_leaves'),
  OCEAN_FLOOR: isSolid,
  WORLD_SURFACE: ({ name }) => !isAir(name),
}

export function updateOldHeightmaps(format: ChunkFormat, changed?: Iterable<number>): void {
  const columns = [...(changed ?? Array(COLUMNS).keys())]
  const fromTop = sectionsOf(format)
    .reverse()
    .map((section) => ({ y: section.y, blocks: readBlocks(format, section) }))
  const update = (heights: Int8Array | Int32Array | Uint16Array, counts: Counts) => {
    const counted = fromTop.map(({ blocks }) => blocks?.palette.map(counts))
    const heightOf = (column: number) => {
      for (const [at, { y, blocks }] of fromTop.entries()) {
        for (let layer = 15; blocks && layer >= 0; layer--) {
          if (counted[at]![blocks.indices[(layer << 8) | column]!]) return y * 16 + layer + 1
        }
      }
      return 0
    }
    for (const column of columns) heights[column] = heightOf(column)
  }
  const single =
    valueIn(format.body, 'HeightMap', 'intArray') ?? valueIn(format.body, 'HeightMap', 'byteArray')
  if (single) update(single, dimsLight)
  const maps = valueIn(format.body, 'Heightmaps', 'compound')
  for (const [name, counts] of Object.entries(OLD_HEIGHTMAPS)) {
    const stored = maps?.get(name)
    if (stored?.type !== 'longArray' || stored.value.length !== longsFor(COLUMNS, PACKING)) continue
    const heights = unpack(stored.value, PACKING, new Uint16Array(COLUMNS))
    update(heights, counts)
    maps!.set(name, nbt.longArray(pack(heights, PACKING)))
  }
}

export function flatOldHeightmap() {
  return nbt.longArray(pack(new Uint16Array(COLUMNS), PACKING))
}
