// A chunk's terrain, entities and points of interest, which only ever move together.
import { RussetError } from '../../codec/errors.ts'
import { type CompoundTag, numberIn } from '../../nbt/tags.ts'
import { chunkAt } from '../../region/coordinates.ts'
import { parseChunk, storeChunk } from '../../region/stored-chunk.ts'
import { type ChunkFormat, formatOf } from '../../world/chunk/format.ts'
import { refuseUnreadableSize } from '../../world/chunk/readable-size.ts'
import type { RegionReader } from '../region-reader.ts'
import type { SlotEdit } from '../region-task.ts'
import { type Move, moveSideChunk, moveTerrain } from './positions.ts'

/** The world border is at 30 million blocks. */
export const MAX_CHUNK = 1_875_000

export interface WholeChunk {
  terrain: ChunkFormat
  entities: CompoundTag | undefined
  poi: CompoundTag | undefined
  /** That of the terrain, which the operator may have chosen. */
  compression: number
}

/** Undefined where there is no terrain. Throws unless all of the chunk can be understood. */
export function readWholeChunk(reader: RegionReader, slot: number): WholeChunk | undefined {
  const stored = reader.chunk('region', slot)
  if (!stored) return undefined
  reader.refuseSidecar(slot)
  const terrain = formatOf(parseChunk(stored))
  const { x, z } = chunkAt(reader.region, slot)
  const stated = [numberIn(terrain.body, 'xPos'), numberIn(terrain.body, 'zPos')]
  if (stated.includes(undefined)) throw new RussetError('bad-chunk', 'it has no xPos and zPos')
  if (stated[0] !== x || stated[1] !== z)
    throw new RussetError('bad-chunk', `it says that it is chunk ${stated}`)
  const [entities, poi] = (['entities', 'poi'] as const).map((store) => {
    const side = reader.chunk(store, slot)
    return side && parseChunk(side)
  })
  return { terrain, entities, poi, compression: stored.compression }
}

/** Says what becomes of all three stores, so that nothing stays of a chunk that was there before. */
export function editFor(chunk: WholeChunk | undefined): Required<SlotEdit> {
  const store = (root: CompoundTag | undefined) =>
    root ? storeChunk(root, { compression: chunk?.compression }) : null
  const region = store(chunk?.terrain.root)
  if (chunk && region) refuseUnreadableSize(region, chunk.terrain.dataVersion)
  return { region, entities: store(chunk?.entities), poi: store(chunk?.poi) }
}

export function movePositions({ terrain, entities, poi }: WholeChunk, move: Move): void {
  moveTerrain(terrain, move)
  for (const root of [entities, poi]) if (root) moveSideChunk(root, move)
}
