import { createHash } from 'node:crypto'
import { RussetError } from '../../codec/errors.ts'
import { serializeNbt } from '../../nbt/binary.ts'
import { cloneTag, nbt } from '../../nbt/build.ts'
import { type CompoundTag, numberIn, type Tag, valueIn } from '../../nbt/tags.ts'
import { biomeReader, setBiome } from './biomes.ts'
import { BlockEditor } from './block-editor.ts'
import type { BlockInput, BlockState } from './block-state.ts'
import { checkedExtent, createChunkTag, type NewChunk } from './create.ts'
import { appendTo, blockEntitiesOf, entitiesOf, isAt, removeFrom } from './entities.ts'
import { isFloorGuessed, sectionsWithPalette } from './floor.ts'
import { type ChunkFormat, chunkError, formatOf, isFinished, isSince, statusOf } from './format.ts'
import { markPoiStale, removePoi } from './poi.ts'
import { CLASSIC, extentOf } from './sections.ts'

/** The root tags of a chunk in the folders `region`, `entities` and `poi`. */
export interface ChunkTags {
  terrain: CompoundTag
  /** The chunk of the `entities` folder, which exists from 1.17. */
  entities?: CompoundTag
  /** The chunk of the `poi` folder. Without it, the game does not notice beds and portals that edits add or remove. */
  poi?: CompoundTag
}

export interface ChunkOptions {
  /** The floor and the height of the dimension in blocks, where the chunk does not show them. */
  minY?: number
  height?: number
}

const PARTS = ['terrain', 'entities', 'poi'] as const

/** The blocks, biomes and entities of one chunk of any version. Positions are those of the world, in blocks. */
export class Chunk {
  /** In chunks. */
  readonly x: number
  readonly z: number
  /** Blocks can be set from `minY` up to, but not including, `minY + height`. */
  readonly minY: number
  readonly height: number
  readonly #tags: ChunkTags
  readonly #format: ChunkFormat
  readonly #blocks: BlockEditor
  /** Set where the floor is only a guess: the y of the sections that are known to be in the world. */
  readonly #sureSections: number[] | undefined
  #biomeAt: ReturnType<typeof biomeReader> | undefined
  /** Taken before the first edit or the first tag handed out, so that edits in place are noticed too. */
  #savedDigests: (string | undefined)[] | undefined

  /** Takes over the tags, which are those that `toNbt` returns. */
  constructor({ terrain, entities, poi }: ChunkTags, options: ChunkOptions = {}) {
    if (!terrain) throw new RussetError('bad-chunk', 'expected { terrain }, with the root tag of a chunk')
    this.#tags = { terrain, entities, poi }
    this.#format = formatOf(terrain)
    this.#blocks = new BlockEditor(this.#format)
    const [x, z] = [numberIn(this.#format.body, 'xPos'), numberIn(this.#format.body, 'zPos')]
    if (x === undefined || z === undefined) {
      throw chunkError(this.#format, 'bad-chunk', 'this is not a terrain chunk: it has no xPos and zPos')
    }
    const { minY, height } = checkedExtent(this.#format, options, extentOf(this.#format))
    this.x = x
    this.z = z
    this.minY = minY
    this.height = height
    const isCustom = minY !== CLASSIC.minY || height !== CLASSIC.height
    if (isCustom && options.minY === undefined && isFloorGuessed(this.#format))
      this.#sureSections = sectionsWithPalette(this.#format).map(({ y }) => y)
  }

  /** A finished chunk of air. It counts as changed. */
  static create(options: NewChunk): Chunk {
    const { root, extent } = createChunkTag(options)
    const chunk = new Chunk({ terrain: root }, extent)
    chunk.#savedDigests = []
    return chunk
  }

  /** Undefined before 1.9. */
  get dataVersion(): number | undefined {
    return this.#format.dataVersion
  }

  /** How far the game has generated the chunk, such as `minecraft:full`. Undefined before 1.13. */
  get status(): string | undefined {
    return statusOf(this.#format)
  }

  /** Air above and below the world. */
  getBlock(x: number, y: number, z: number): BlockState {
    this.#checkColumn(x, y, z)
    return this.#blocks.get(x, Math.max(-4096, Math.min(y, 4096)), z)
  }

  /** A block of another kind takes the block entity at its place away. */
  setBlock(x: number, y: number, z: number, block: BlockInput): void {
    this.#beforeEditAt(x, y, z)
    if (this.#sureSections?.includes(y >> 4) === false) {
      const reason = `y ${y} may be outside the world, whose floor 1.17 does not store; state its minY and height`
      throw chunkError(this.#format, 'bad-height', reason)
    }
    if (!this.#blocks.set(x, y, z, block)) return
    this.removeBlockEntity(x, y, z)
    removePoi(this.#tags.poi, y >> 4, (atX, atY, atZ) => atX === x && atY === y && atZ === z)
  }

  /** Undefined where none is stored. */
  getBiome(x: number, y: number, z: number): string | undefined {
    this.#checkColumn(x, y, z)
    this.#biomeAt ??= biomeReader(this.#format, this)
    return this.#biomeAt(x, Math.max(this.minY, Math.min(y, this.minY + this.height - 1)), z)
  }

  /** Sets as much as the version tells apart: a column, from 1.15 a cell of 4×4×4, from 26.4 the block. */
  setBiome(x: number, y: number, z: number, biome: string): void {
    this.#beforeEditAt(x, y, z)
    this.#biomeAt = undefined
    setBiome(this.#format, this, [x, y, z], biome)
  }

  /** The tags themselves, to read or to edit in place. */
  blockEntities(): CompoundTag[] {
    this.#watch()
    return blockEntitiesOf(this.#format)
  }

  getBlockEntity(x: number, y: number, z: number): CompoundTag | undefined {
    this.#checkColumn(x, y, z)
    return this.blockEntities().findLast((tag) => isAt(tag, x, y, z))
  }

  /** Stores a copy of the tag, with this position, in place of any that is there. Set the block first. */
  setBlockEntity(x: number, y: number, z: number, blockEntity: Tag): void {
    const copy = this.#storableCopy(blockEntity, 'a block entity')
    this.#beforeEditAt(x, y, z)
    copy.value.set('x', nbt.int(x)).set('y', nbt.int(y)).set('z', nbt.int(z))
    this.removeBlockEntity(x, y, z)
    appendTo(this.#format.body, this.#format.keys.blockEntities, copy)
  }

  /** Tells whether there was one. */
  removeBlockEntity(x: number, y: number, z: number): boolean {
    this.#checkColumn(x, y, z)
    this.#watch()
    return removeFrom(this.#format.body, this.#format.keys.blockEntities, (tag) => isAt(tag, x, y, z)) > 0
  }

  /** The tags themselves, to read or to edit in place. Riders are inside what they ride. */
  entities(): CompoundTag[] {
    this.#watch()
    return entitiesOf(this.#format, this.#tags.entities)
  }

  /** Stores a copy of the tag, which needs an `id`, and a `Pos` in this chunk. */
  addEntity(entity: Tag): void {
    const format = this.#format
    const copy = this.#storableCopy(entity, 'an entity')
    const position = valueIn(entity, 'Pos', 'list') ?? []
    if (position.length !== 3 || position.some((tag) => tag.type !== 'double')) {
      throw chunkError(format, 'bad-entity', 'an entity needs a Pos of three doubles')
    }
    const [x, y, z] = position.map((tag) => Math.floor(tag.value as number))
    this.#checkColumn(x!, y!, z!)
    this.#watch()
    if (isSince(format, 'entitiesFolder') && isFinished(format)) {
      const Position = nbt.intArray(Int32Array.of(this.x, this.z))
      this.#tags.entities ??= nbt.compound({ DataVersion: nbt.int(format.dataVersion!), Position })
      appendTo(this.#tags.entities, 'Entities', copy)
    } else appendTo(format.body, format.keys.entities, copy)
  }

  /** Removes the entities that match, with their riders, and tells how many matched. */
  removeEntities(matches: (entity: CompoundTag) => boolean): number {
    this.#watch()
    const { body, keys } = this.#format
    return removeFrom(body, keys.entities, matches) + removeFrom(this.#tags.entities, 'Entities', matches)
  }

  /** The tags with all edits so far. They can be edited in place too; ask again after setting more blocks. */
  toNbt(): ChunkTags {
    this.#watch()
    this.#biomeAt = undefined
    for (const sectionY of this.#blocks.flush()) markPoiStale(this.#tags.poi, sectionY)
    return { ...this.#tags }
  }

  /** Those of the tags that differ from when the chunk was read, or from the last `markSaved`. */
  changes(): Partial<ChunkTags> {
    const saved = this.#savedDigests
    if (!saved) return {}
    const tags = this.toNbt()
    const changed = PARTS.filter((part, at) => digestOf(tags[part]) !== saved[at])
    return Object.fromEntries(changed.map((part) => [part, tags[part]]))
  }

  get isChanged(): boolean {
    return Object.keys(this.changes()).length > 0
  }

  markSaved(): void {
    if (!this.#savedDigests) return
    const tags = this.toNbt()
    this.#savedDigests = PARTS.map((part) => digestOf(tags[part]))
  }

  #watch(): void {
    this.#savedDigests ??= PARTS.map((part) => digestOf(this.#tags[part]))
  }

  #beforeEditAt(x: number, y: number, z: number): void {
    this.#checkColumn(x, y, z)
    if (y < this.minY || y >= this.minY + this.height) {
      const reason = `y ${y} is outside the world, which goes from ${this.minY} to ${this.minY + this.height - 1}`
      throw chunkError(this.#format, 'bad-position', reason)
    }
    this.#watch()
  }

  #checkColumn(x: number, y: number, z: number): void {
    const isWhole = (x | 0) === x && Number.isInteger(y) && (z | 0) === z
    if (isWhole && x >> 4 === this.x && z >> 4 === this.z) return
    const reason = isWhole ? `is in chunk ${x >> 4},${z >> 4}` : 'is not the position of a block'
    throw chunkError(this.#format, 'bad-position', `${x},${y},${z} ${reason}`)
  }

  #storableCopy(tag: Tag, what: string): CompoundTag {
    if (tag?.type !== 'compound' || !valueIn(tag, 'id', 'string')) {
      throw chunkError(this.#format, 'bad-entity', `${what} needs an id`)
    }
    // A tag that cannot be written would fail only at the save, and hold up every other edit with it.
    serializeNbt({ name: '', tag })
    return cloneTag(tag)
  }
}

function digestOf(tag: CompoundTag | undefined): string | undefined {
  return (
    tag &&
    createHash('sha1')
      .update(serializeNbt({ name: '', tag }))
      .digest('base64')
  )
}
