// Where a chunk keeps what. Everything here also works on the partial trees of an NbtScanner.
import { RussetError } from '../../codec/errors.ts'
import type { Wanted } from '../../nbt/scan.ts'
import { type CompoundTag, childOf, numberIn, type Tag, valueIn } from '../../nbt/tags.ts'
import { namespaced } from './block-state.ts'

/** The first data version with each change of format. */
export const SINCE = {
  /** 17w47a, for 1.13 */
  palettes: 1451,
  /** 18w06a, for 1.13: `Status`, `Heightmaps`, and biomes as ints. */
  status: 1466,
  /** 18w43a, for 1.14: `isLightOn`. */
  lightEngine: 1901,
  /** For 1.14: a finished chunk is `full`. */
  statusFull: 1911,
  /** 19w36a, for 1.15 */
  biomeCells: 2203,
  /** 19w36a too: `.mcc` files, and chunks without compression. */
  externalChunks: 2203,
  /** 20w17a, for 1.16: an index no longer spans two longs. */
  paddedLongs: 2529,
  /** 20w45a, for 1.17 */
  entitiesFolder: 2681,
  /** 21w37a, for 1.18: `block_states` and `biomes` in each section. */
  containers: 2834,
  /** 21w43a, for 1.18: no `Level`. */
  rootBody: 2844,
  /** 1.19. Earlier versions blend only with terrain from before 1.18. */
  blending: 3105,
  /** 1.20 */
  namespacedStatus: 3463,
  /** 1.20.5 */
  lz4: 3837,
  /** For 26.3: `id` and `properties`, and default states as bare strings. */
  bareStates: 5006,
  /** For 26.3: the statuses `noise`, `surface` and `carvers` become one, `terrain`. */
  terrainStatus: 5013,
  /** The first snapshot of 26.4, which has a biome for each block and calls `Status` `status`. */
  blockBiomes: 5119,
} as const

const LEVEL_KEYS = {
  sections: 'Sections',
  entities: 'Entities',
  blockEntities: 'TileEntities',
  blockTicks: 'TileTicks',
  fluidTicks: 'LiquidTicks',
  structures: 'Structures',
  structureStarts: 'Starts',
}

export type ChunkKeys = Readonly<typeof LEVEL_KEYS>

const ROOT_KEYS: ChunkKeys = {
  sections: 'sections',
  entities: 'entities',
  blockEntities: 'block_entities',
  blockTicks: 'block_ticks',
  fluidTicks: 'fluid_ticks',
  structures: 'structures',
  structureStarts: 'starts',
}

export interface ChunkFormat {
  readonly root: CompoundTag
  /** The root from 1.18, and its `Level` before. */
  readonly body: CompoundTag
  readonly keys: ChunkKeys
  /** Undefined before 1.9. */
  readonly dataVersion: number | undefined
}

export function formatOf(root: CompoundTag): ChunkFormat {
  const level = childOf(root, 'Level')
  const dataVersion = numberIn(root, 'DataVersion')
  // A mod may keep a `Level` of its own beside the tags of a newer chunk.
  const isBody = (tag: Tag, keys: ChunkKeys) => childOf(tag, 'xPos') ?? childOf(tag, keys.sections)
  return level?.type === 'compound' && (isBody(level, LEVEL_KEYS) || !isBody(root, ROOT_KEYS))
    ? { root, body: level, keys: LEVEL_KEYS, dataVersion }
    : { root, body: root, keys: ROOT_KEYS, dataVersion }
}

/**
 * What an NbtScanner must want to find the same tags in a chunk of any version, and to tell its format. To want
 * `Status` is to want it under its later name too.
 */
export function wantedInBody(wanted: (keys: ChunkKeys) => Wanted): Wanted {
  const position = { xPos: true, zPos: true } as const
  const inRoot = wanted(ROOT_KEYS)
  return {
    DataVersion: true,
    ...position,
    ...inRoot,
    ...(inRoot.Status && { status: true }),
    Level: { ...position, ...wanted(LEVEL_KEYS) },
  }
}

export function isSince({ dataVersion }: ChunkFormat, change: keyof typeof SINCE): boolean {
  return dataVersion !== undefined && dataVersion >= SINCE[change]
}

/** McRegion has no sections: one array holds the whole chunk, 128 blocks high. */
export function isMcRegion({ body }: ChunkFormat): boolean {
  return body.value.has('Blocks')
}

/** With its namespace, whether or not it was stored with one. Undefined before 1.13. */
export function statusOf(format: ChunkFormat): string | undefined {
  const status = valueIn(format.body, statusKeyOf(format), 'string')
  return status === undefined ? undefined : namespaced(status)
}

export function statusKeyOf(format: ChunkFormat): string {
  const { value } = format.body
  const isRenamed = format.dataVersion === undefined ? value.has('status') : isSince(format, 'blockBiomes')
  return isRenamed && !value.has('Status') ? 'status' : 'Status'
}

/** Whether the game has finished generating the chunk. */
export function isFinished(format: ChunkFormat): boolean {
  const status = statusOf(format)
  if (status === undefined) return numberIn(format.body, 'TerrainPopulated') !== 0
  return /^minecraft:(full|fullchunk|postprocessed)$/.test(status)
}

/** Whether it is from before 1.18, and waits for its terrain below y 0. The second name is that of 26.4. */
export function isBeingDeepened({ body }: ChunkFormat): boolean {
  return body.value.has('below_zero_retrogen') || body.value.has('retrogen')
}

/** The compounds of a list, or none if there is no such list. */
export function compoundsIn(parent: Tag | undefined, name: string): CompoundTag[] {
  return valueIn(parent, name, 'list')?.filter((tag) => tag.type === 'compound') ?? []
}

export function chunkError({ body }: ChunkFormat, code: string, reason: string): RussetError {
  const [x, z] = [numberIn(body, 'xPos'), numberIn(body, 'zPos')]
  return new RussetError(code, reason, x === undefined || z === undefined ? {} : { place: `chunk ${x},${z}` })
}
