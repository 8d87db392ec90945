// An empty chunk that the game takes for finished, so that it generates nothing in it.

import { RussetError } from '../../codec/errors.ts'
import { nbt } from '../../nbt/build.ts'
import type { CompoundTag } from '../../nbt/tags.ts'
import { DEFAULT_BIOME, fillBiome } from './biomes.ts'
import { AIR } from './block-state.ts'
import { writeBlocks } from './blocks.ts'
import { type ChunkFormat, formatOf, isSince, SINCE, statusKeyOf } from './format.ts'
import { flatOldHeightmap, OLD_HEIGHTMAPS } from './old-heightmaps.ts'
import { type Extent, SECTION_BLOCKS, usualExtent } from './sections.ts'

export interface NewChunk {
  /** In chunks. */
  x: number
  z: number
  /** That of the game that is to load it, or any older one. 0 stands for the versions from 1.2 to 1.8. */
  dataVersion: number
  /** Plains by default. */
  biome?: string
  /** The floor and the height of the dimension in blocks, from 1.17. Those of the overworld by default. */
  minY?: number
  height?: number
}

/** The world border is at 30 million blocks. */
const MAX_COORDINATE = 2 ** 21
/** A section's y is a byte, and the one beyond each end holds light. */
const MAX_Y = 2032
/** 26.4-pre-1 */
const SETTLED_26_4 = 5131

export function createChunkTag(options: NewChunk): { root: CompoundTag; extent: Extent } {
  const { x, z, dataVersion, biome = DEFAULT_BIOME } = options
  if (![x, z].every((value) => Number.isInteger(value) && Math.abs(value) <= MAX_COORDINATE)) {
    throw new RussetError('bad-position', `${x},${z} are not the coordinates of a chunk`)
  }
  if (!(dataVersion >= 0 && (dataVersion | 0) === dataVersion)) {
    throw new RussetError('bad-version', `${dataVersion} is not a data version`)
  }
  if (dataVersion >= SINCE.blockBiomes && dataVersion < SETTLED_26_4) {
    // With the wrong name for its status, the game would generate the chunk anew.
    const reason = `the format of snapshot ${dataVersion} is not known; give 5023, which the game upgrades`
    throw new RussetError('bad-version', reason)
  }
  const body = nbt.compound({
    xPos: nbt.int(x),
    zPos: nbt.int(z),
    LastUpdate: nbt.long(0n),
    InhabitedTime: nbt.long(0n),
  })
  const root = dataVersion >= SINCE.rootBody ? body : nbt.compound({ Level: body })
  if (dataVersion > 0) root.value.set('DataVersion', nbt.int(dataVersion))
  const format = formatOf(root)
  const extent = checkedExtent(format, options, usualExtent(format))
  const { sections, blockEntities, entities, blockTicks, fluidTicks } = format.keys
  for (const key of [sections, blockEntities, blockTicks]) body.value.set(key, nbt.list())
  if (!isSince(format, 'entitiesFolder')) body.value.set(entities, nbt.list())
  if (isSince(format, 'status')) body.value.set(fluidTicks, nbt.list())
  if (isSince(format, 'rootBody')) body.value.set('yPos', nbt.int(extent.minY >> 4))
  markFinished(format)
  fillBiome(format, biome, extent)
  const air = { palette: [AIR], indices: new Uint16Array(SECTION_BLOCKS) }
  for (let y = 0; isSince(format, 'containers') && y < extent.height; y += 16) {
    writeBlocks(format, (extent.minY + y) >> 4, air)
  }
  return { root, extent }
}

export function checkedExtent(format: ChunkFormat, given: Partial<Extent>, fallback: Extent): Extent {
  const { minY = fallback.minY, height = fallback.height } = given
  if (minY === fallback.minY && height === fallback.height) return fallback
  const refuse = (reason: string) =>
    new RussetError('bad-height', `minY ${minY} and height ${height}: ${reason}`)
  if (!isSince(format, 'entitiesFolder')) throw refuse('the height of a world is fixed before 1.17')
  if (minY % 16 === 0 && height % 16 === 0 && height > 0 && minY >= -MAX_Y && minY + height <= MAX_Y) {
    return { minY, height }
  }
  throw refuse(`both must be multiples of 16, for a world between -${MAX_Y} and ${MAX_Y}`)
}

function markFinished(format: ChunkFormat): void {
  const body = format.body.value
  if (!isSince(format, 'status')) {
    body.set('TerrainPopulated', nbt.byte(1))
    body.set('HeightMap', nbt.intArray(new Int32Array(256)))
    return
  }
  const full = isSince(format, 'namespacedStatus') ? 'minecraft:full' : 'full'
  body.set(statusKeyOf(format), nbt.string(isSince(format, 'statusFull') ? full : 'postprocessed'))
  const { structures, structureStarts } = format.keys
  body.set(structures, nbt.compound({ [structureStarts]: nbt.compound(), References: nbt.compound() }))
  const heightmaps = nbt.compound()
  body.set('Heightmaps', heightmaps)
  if (isSince(format, 'lightEngine')) body.set('isLightOn', nbt.byte(0))
  else for (const name of Object.keys(OLD_HEIGHTMAPS)) heightmaps.value.set(name, flatOldHeightmap())
}
