import { join } from 'node:path'
import { RussetError } from '../../codec/errors.ts'
import type { CompoundTag } from '../../nbt/tags.ts'
import { atChunk, refuseOversized } from '../../region/chunk-errors.ts'
import { COMPRESSION, compress, decompress } from '../../region/compression.ts'
import type { Position } from '../../region/coordinates.ts'
import type { StoredChunk } from '../../region/region-image.ts'
import { asStored, bytesOf, parseChunk } from '../../region/stored-chunk.ts'
import { Chunk, type ChunkTags } from '../chunk/chunk.ts'
import { formatOf, isSince } from '../chunk/format.ts'
import { refuseUnreadableSize } from '../chunk/readable-size.ts'
import { type Extent, extentOf } from '../chunk/sections.ts'
import { orFailure } from '../failure.ts'
import { STORES, type Store } from '../layout.ts'
import { ChunkStore } from './chunk-store.ts'
import { Lru } from './lru.ts'
import type { Session } from './session.ts'
import type { Source } from './source.ts'

/** A square of 256 blocks. */
const CACHED_CHUNKS = 256
const PART_IN = { region: 'terrain', entities: 'entities', poi: 'poi' } as const

interface Cached {
  chunk: Chunk
  isEdited: boolean
}

/** The parsed chunks of a dimension. Those that are used block by block stay parsed for a while. */
export class ChunkAccess {
  readonly store: ChunkStore
  readonly #source: Source
  readonly #session: Session
  readonly #cache = new Lru<Cached>(CACHED_CHUNKS, (cached) => this.#release(cached))
  /** Spares most calls the look-up. */
  #last: Cached | undefined

  constructor(source: Source, session: Session) {
    this.store = new ChunkStore(source, session)
    this.#source = source
    this.#session = session
  }

  has(at: Position): boolean {
    return this.#in('region', at, () => this.store.has('region', at))
  }

  /** One that is the caller's alone. */
  copyOf(at: Position): Chunk | undefined {
    this.#cache.release(keyOf(at))
    return this.#load(at)
  }

  /** Good until the next call. */
  forReading(at: Position): Chunk | undefined {
    return this.#cached(at)?.chunk
  }

  /** Good until the next call. */
  forEditing(at: Position): Chunk {
    const cached = this.#cached(at)
    if (cached?.isEdited) return cached.chunk
    return this.#in('region', at, () => {
      if (!cached) throw new RussetError('no-chunk', 'there is no such chunk; create it first')
      refuseOversized(join(this.#source.dir, 'region'), at)
      cached.isEdited = true
      return cached.chunk
    })
  }

  /** In all three stores. */
  replace(at: Position, chunk: Chunk | undefined): void {
    this.#in('region', at, () => refuseOversized(join(this.#source.dir, 'region'), at))
    this.#put(at, chunk, STORES, chunk?.toNbt() ?? {})
    this.#cache.forget(keyOf(at))
    this.#last = undefined
  }

  /** Hands every edit to the store. */
  flush(): void {
    this.#cache.releaseAll()
  }

  #cached(at: Position): Cached | undefined {
    if (this.#last?.chunk.x === at.x && this.#last.chunk.z === at.z) return this.#last
    this.#last = this.#cache.obtain(keyOf(at), () => {
      const chunk = this.#load(at)
      return chunk && { chunk, isEdited: false }
    })
    return this.#last
  }

  #release({ chunk, isEdited }: Cached): void {
    this.#last = undefined
    if (!isEdited) return
    const changes = chunk.changes()
    this.#put(
      chunk,
      chunk,
      STORES.filter((store) => changes[PART_IN[store]]),
      changes,
    )
  }

  #load(at: Position): Chunk | undefined {
    const terrain = this.#rootIn('region', at)
    if (!terrain) return undefined
    const [entities, poi] = [this.#rootIn('entities', at), this.#rootIn('poi', at)]
    return this.#in('region', at, () => {
      const chunk = new Chunk({ terrain, entities, poi }, extentFor(terrain, this.#source.extent))
      if (chunk.x === at.x && chunk.z === at.z) return chunk
      // Saved by its own coordinates, it would replace another.
      throw new RussetError('bad-chunk', `it says that it is chunk ${chunk.x},${chunk.z}`)
    })
  }

  #rootIn(store: Store, at: Position): CompoundTag | undefined {
    return this.#in(store, at, () => {
      const stored = this.store.read(store, at)
      return stored && parseChunk(stored)
    })
  }

  #put(at: Position, chunk: Chunk | undefined, stores: readonly Store[], tags: Partial<ChunkTags>): void {
    const parts = stores.flatMap((store): [Store, StoredChunk | null][] => {
      const root = tags[PART_IN[store]]
      if (!root) return this.store.has(store, at) ? [[store, null]] : []
      const stored = this.#in(store, at, () =>
        this.#storedIfNew(store, at, bytesOf(root), chunk?.dataVersion),
      )
      return stored ? [[store, stored]] : []
    })
    this.store.put(at, parts)
  }

  /** In the compression that the chunk had, which the server is known to read. */
  #storedIfNew(store: Store, at: Position, bytes: Buffer, dataVersion?: number): StoredChunk | undefined {
    // A chunk that cannot be read can still be replaced.
    const old = orFailure(() => {
      const stored = this.store.read(store, at)
      return { compression: stored?.compression, isSame: !!stored && decompress(stored).equals(bytes) }
    })
    if ('isSame' in old && old.isSame) return undefined
    const compression = ('compression' in old && old.compression) || COMPRESSION.zlib
    const stored = asStored({ compression, payload: compress(bytes, compression) })
    refuseUnreadableSize(stored, dataVersion)
    return stored
  }

  #in<T>(store: Store, at: Position, work: () => T): T {
    this.#session.check('read')
    return atChunk(join(this.#source.dir, store), at, work)
  }
}

/** A chunk that the game has not upgraded yet still has the height of its own time. */
function extentFor(terrain: CompoundTag, stated: Extent | undefined): Extent | undefined {
  if (!stated) return undefined
  const format = formatOf(terrain)
  if (isSince(format, 'containers')) return stated
  return isSince(format, 'entitiesFolder') && extentOf(format).height === stated.height ? stated : undefined
}

function keyOf({ x, z }: Position): string {
  return `${x},${z}`
}
