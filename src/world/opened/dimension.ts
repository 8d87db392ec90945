import { RussetError } from '../../codec/errors.ts'
import { cloneTag } from '../../nbt/build.ts'
import { type CompoundTag, type Tag, valueIn } from '../../nbt/tags.ts'
import { chunkOfBlock, type Position } from '../../region/coordinates.ts'
import type { BlockInput, BlockState } from '../chunk/block-state.ts'
import { Chunk } from '../chunk/chunk.ts'
import type { NewChunk } from '../chunk/create.ts'
import { formatOf } from '../chunk/format.ts'
import { CLASSIC, type Extent } from '../chunk/sections.ts'
import { listedHeightOf, shownHeightOf } from '../chunk/shown-height.ts'
import { END, NETHER } from '../layout.ts'
import type { ChunkAccess } from './chunk-access.ts'
import { type ScanOptions, scanRegions } from './scan.ts'
import type { Session } from './session.ts'
import type { Source } from './source.ts'

/** `dataVersion` is the world's by default, and the height that of `heights`, or else of an unmodified game. */
export type CreateChunkOptions = Partial<Omit<NewChunk, 'x' | 'z'>>

/** The chunks of one dimension, with the edits that are not saved yet. It comes from a `World`. */
export class Dimension {
  /** A namespaced id, or for the dimensions of older mods their folder's name, such as `DIM7`. */
  readonly id: string
  /** The folder that holds `region/`. */
  readonly dir: string
  readonly #source: Source
  readonly #session: Session
  readonly #chunks: ChunkAccess
  readonly #handedOut = new WeakSet<Chunk>()
  #height: number | undefined

  /** @internal */
  constructor(source: Source, session: Session, chunks: ChunkAccess) {
    this.id = source.id
    this.dir = source.dir
    this.#source = source
    this.#session = session
    this.#chunks = chunks
  }

  regions(): Position[] {
    this.#session.check('read')
    return this.#chunks.store.regions()
  }

  /** The positions of all chunks or of one region's, damaged ones included, in the order of the files. */
  *chunks(region?: Position): IterableIterator<Position> {
    for (const each of region ? [region] : this.regions()) {
      this.#session.check('read')
      yield* this.#chunks.store.chunksIn(each)
    }
  }

  hasChunk(x: number, z: number): boolean {
    return this.#chunks.has({ x, z })
  }

  /** A copy: edits to it count once it is given to `setChunk`. A damaged chunk throws. */
  getChunk(x: number, z: number): Chunk | undefined {
    const chunk = this.#chunks.copyOf({ x, z })
    if (chunk) this.#handedOut.add(chunk)
    return chunk
  }

  /** Puts the chunk as it is now in place of the terrain, entities and points of interest at its position. */
  setChunk(chunk: Chunk): void {
    this.#session.check('write')
    if (!this.#handedOut.has(chunk)) this.#refuseTaller(chunk)
    this.#chunks.replace(chunk, chunk)
  }

  /** Adds a finished chunk of air where there is none. */
  createChunk(x: number, z: number, options: CreateChunkOptions = {}): void {
    const place = `${this.dir}, chunk ${x},${z}`
    if (this.hasChunk(x, z)) throw new RussetError('chunk-exists', 'it is there already', { place })
    const dataVersion = options.dataVersion ?? this.#source.dataVersion
    if (dataVersion === undefined) {
      throw new RussetError('bad-version', 'no level.dat tells the version, so give a dataVersion', { place })
    }
    const extent = this.#source.extent ?? this.#usualExtent()
    const { biome, minY = extent?.minY, height = extent?.height } = options
    this.setChunk(Chunk.create({ x, z, dataVersion, biome, minY, height }))
  }

  /** With its entities and points of interest, so that the game generates it anew. False if there was none. */
  deleteChunk(x: number, z: number): boolean {
    this.#session.check('write')
    const isThere = this.hasChunk(x, z)
    this.#chunks.replace({ x, z }, undefined)
    return isThere
  }

  /** Undefined where there is no chunk. */
  getBlock(x: number, y: number, z: number): BlockState | undefined {
    return this.#reading(x, z)?.getBlock(x, y, z)
  }

  setBlock(x: number, y: number, z: number, block: BlockInput): void {
    this.#editing(x, z).setBlock(x, y, z, block)
  }

  getBiome(x: number, y: number, z: number): string | undefined {
    return this.#reading(x, z)?.getBiome(x, y, z)
  }

  setBiome(x: number, y: number, z: number, biome: string): void {
    this.#editing(x, z).setBiome(x, y, z, biome)
  }

  /** A copy: edits to it count once it is given to `setBlockEntity`. */
  getBlockEntity(x: number, y: number, z: number): CompoundTag | undefined {
    const tag = this.#reading(x, z)?.getBlockEntity(x, y, z)
    return tag && cloneTag(tag)
  }

  setBlockEntity(x: number, y: number, z: number, blockEntity: Tag): void {
    this.#editing(x, z).setBlockEntity(x, y, z, blockEntity)
  }

  /** Tells whether there was one. */
  removeBlockEntity(x: number, y: number, z: number): boolean {
    return this.#editing(x, z).removeBlockEntity(x, y, z)
  }

  /** Adds it to the chunk that its `Pos` is in. */
  addEntity(entity: Tag): void {
    const [x, , z] = valueIn(entity, 'Pos', 'list') ?? []
    if (x?.type !== 'double' || z?.type !== 'double') {
      throw new RussetError('bad-entity', 'an entity needs a Pos of three doubles')
    }
    this.#editing(x.value, z.value).addEntity(entity)
  }

  /**
   * Calls the default export of `module`, a `RegionTask`, for each region on other threads, and `onResult` on this
   * one as the results come. The tasks see the dimension as it was last saved. The first error ends the scan.
   */
  async scan<Result>(
    module: string | URL,
    onResult: (result: Result, region: Position) => void,
    options: ScanOptions = {},
  ): Promise<void> {
    await scanRegions(this.#source, this.regions(), module, onResult, options)
  }

  #usualExtent(): Extent | undefined {
    return this.id === NETHER || this.id === END ? CLASSIC : undefined
  }

  /** The game would generate it anew. */
  #refuseTaller(chunk: Chunk): void {
    const height = listedHeightOf(formatOf(chunk.toNbt().terrain))
    if (height === 0) return
    if (this.#height === undefined) {
      const shown = this.#source.extent ? undefined : shownHeightOf(this.dir)
      const extent = this.#source.extent ?? (shown?.isOld ? undefined : shown) ?? this.#usualExtent()
      this.#height = extent?.height ?? Infinity
    }
    if (height <= this.#height) return
    const reason = `it is ${height} blocks high, and this dimension ${this.#height}; russet world import fits it`
    throw new RussetError('bad-height', reason, { place: `${this.dir}, chunk ${chunk.x},${chunk.z}` })
  }

  #reading(x: number, z: number): Chunk | undefined {
    this.#session.check('read')
    return this.#chunks.forReading(chunkOfBlock(x, z))
  }

  #editing(x: number, z: number): Chunk {
    this.#session.check('write')
    return this.#chunks.forEditing(chunkOfBlock(x, z))
  }
}
