// Before 1.14 the game takes a missing heightmap for a flat one, or fails on it, so it has to be kept right.
import { nbt } from '../../nbt/build.ts'
import { valueIn } from '../../nbt/tags.ts'
import { type BlockState, isAir } from './block-state.ts'
import { readBlocks } from './blocks.ts'
import type { ChunkFormat } from './format.ts'
import { longsFor, pack, unpack } from './packing.ts'
import { sectionsOf } from './sections.ts'

type Counts = (block: BlockState) => boolean

const COLUMNS = 256
const PACKING = { bits: 9, isPadded: false }

// The blocks of 1.13 by the ends of their names. A block that is not known counts as a full, opaque one.
const isOpen =
  endingIn(`air sapling grass fern bush seagrass kelp kelp_plant dandelion poppy orchid allium bluet
  tulip daisy sunflower lilac peony mushroom torch fire wire wheat carrots potatoes beetroots pumpkin_stem melon_stem
  nether_wart sugar_cane vine cocoa lily_pad chorus_plant chorus_flower sea_pickle ladder rail lever button repeater
  comparator tripwire tripwire_hook snow carpet skull head flower_pot end_rod portal gateway structure_void`)
const isSeeThrough =
  endingIn(`glass pane bars fence gate wall door trapdoor sign banner plate bed chest cake cactus
  anvil hopper cauldron brewing_stand enchanting_table frame egg detector spawner barrier piston piston_head conduit
  coral coral_fan wall_fan`)
const isLiquid = endingIn('water lava bubble_column')
const isUnderwaterPlant = endingIn('kelp kelp_plant seagrass')

const isFluid: Counts = (block) =>
  block.properties.waterlogged === 'true' || isLiquid(block) || isUnderwaterPlant(block)
const isSolid: Counts = (block) => !isOpen(block) && !isLiquid(block) && block.name !== 'minecraft:cobweb'
const dimsLight: Counts = (block) => isFluid(block) || !(isOpen(block) || isSeeThrough(block))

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

function endingIn(words: string): Counts {
  const pattern = new RegExp(`[:_](${words.split(/\s+/).join('|')})$`)
  return ({ name }) => pattern.test(name)
}
