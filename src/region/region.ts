import { basename, dirname } from 'node:path'
import { codeOf, RussetError } from '../codec/errors.ts'
import { checkOption } from '../codec/options.ts'
import type { CompoundTag, Tag } from '../nbt/tags.ts'
import { atChunk, refuseOversized } from './chunk-errors.ts'
import type { Compressed } from './compression.ts'
import {
  chunkAt,
  type Position,
  regionOfChunk,
  regionOfFileName,
  regionOfMcrName,
  slotOf,
} from './coordinates.ts'
import {
  type Codecs,
  type Compression,
  compressAs,
  decompressWith,
  type NamedData,
  named,
  numbered,
} from './named-compression.ts'
import { RegionFile } from './region-file.ts'
import { FileStorage, MemoryStorage, type Storage } from './storage.ts'
import { asStored, bytesOf, rootOf } from './stored-chunk.ts'

export interface RegionOptions {
  /** In regions. By default what the file's name says, or else 0,0. */
  position?: Position | undefined
  /** Custom compressions by their id. */
  codecs?: Codecs | undefined
}

export interface RegionFileOptions extends RegionOptions {
  /** `read` by default. `create` is `write` that makes the file if it is missing. */
  mode?: 'read' | 'write' | 'create' | undefined
  /** False does not wait for the disk: a write then survives a kill, but not a power cut. */
  sync?: boolean | undefined
}

export interface RegionMemoryOptions extends RegionOptions {
  /** The `.mcc` files by name. The region reads, adds and removes them in this very map. */
  externalFiles?: Map<string, Uint8Array> | undefined
}

export interface SetChunkOptions {
  /** `zlib` by default, which every version of the game reads. */
  compression?: Compression | undefined
  /** In seconds since 1970; now by default. */
  timestamp?: number | undefined
}

/** A chunk as it is stored, still compressed. */
export interface RawChunk extends NamedData {
  timestamp: number
}

/** One `.mca` or `.mcr` file. Chunks go by their coordinates in the world, and nothing is cached. */
export class Region implements Iterable<Position> {
  readonly position: Readonly<Position>
  readonly #file: RegionFile
  readonly #path: string | undefined
  readonly #codecs: Codecs
  readonly #isWritable: boolean
  #isClosed = false

  private constructor(storage: Storage, path: string | undefined, options: RegionFileOptions) {
    const name = basename(path ?? '')
    const stated = regionOfFileName(name) ?? regionOfMcrName(name)
    this.position = { ...(options.position ?? stated ?? { x: 0, z: 0 }) }
    const isAsNamed = name.endsWith('.mca') && stated?.x === this.position.x && stated.z === this.position.z
    this.#file = new RegionFile(storage, this.position, path === undefined || isAsNamed)
    this.#path = path
    this.#codecs = options.codecs ?? {}
    this.#isWritable = options.mode === 'write' || options.mode === 'create'
  }

  /** Keeps the file open until `close`. Writes go to it at once, without a world's lock or undo. */
  static open(path: string, options: RegionFileOptions = {}): Region {
    checkOption('mode', options.mode ?? 'read', ['read', 'write', 'create'])
    try {
      return new Region(new FileStorage(path, options.mode ?? 'read', options.sync), path, options)
    } catch (cause) {
      if (codeOf(cause) !== 'ENOENT') throw cause
      const reason = options.mode === 'create' ? 'its folder is missing' : 'there is no such file'
      throw new RussetError('no-region', reason, { place: path, cause })
    }
  }

  /** A region in memory that starts as a copy of `bytes`, or empty. */
  static fromBytes(bytes: Uint8Array = new Uint8Array(), options: RegionMemoryOptions = {}): Region {
    const storage = new MemoryStorage(bytes, options.externalFiles ?? new Map())
    return new Region(storage, undefined, { ...options, mode: 'write' })
  }

  /** The chunks that are there now, damaged ones included, in the order of the file. */
  [Symbol.iterator](): IterableIterator<Position> {
    const slots = this.#opened().slots()
    return slots.map((slot) => chunkAt(this.position, slot)).values()
  }

  has(x: number, z: number): boolean {
    return this.#at(x, z, (slot) => this.#file.has(slot))
  }

  /** Undefined if there is no such chunk. A damaged one throws. */
  get(x: number, z: number): CompoundTag | undefined {
    return this.#read(x, z, (stored) => rootOf(decompressWith(stored, this.#codecs)))
  }

  /** The chunk's NBT, decompressed but not parsed. */
  getBytes(x: number, z: number): Buffer | undefined {
    return this.#read(x, z, (stored) => decompressWith(stored, this.#codecs))
  }

  getRaw(x: number, z: number): RawChunk | undefined {
    return this.#read(x, z, (stored, slot) => ({ ...named(stored), timestamp: this.#file.timestamp(slot) }))
  }

  /** When the chunk was saved, in seconds since 1970. */
  getTimestamp(x: number, z: number): number | undefined {
    return this.#at(x, z, (slot) => (this.#file.has(slot) ? this.#file.timestamp(slot) : undefined))
  }

  /** The tags are stored as they are: coordinates inside them are neither checked nor moved. */
  set(x: number, z: number, root: Tag, { compression = 'zlib', timestamp }: SetChunkOptions = {}): void {
    this.#write(x, z, timestamp, () => compressAs(bytesOf(root), compression, this.#codecs))
  }

  /** Stores what `getRaw` gave, without compressing it again. */
  setRaw(x: number, z: number, chunk: RawChunk): void {
    this.#write(x, z, chunk.timestamp, () => numbered(chunk))
  }

  setTimestamp(x: number, z: number, timestamp: number): void {
    this.#change(x, z, (slot) => {
      if (!this.#file.has(slot)) throw new RussetError('no-chunk', 'there is no such chunk')
      checkTimestamp(timestamp)
      this.#file.setTimestamp(slot, timestamp)
      this.#file.storage.flush()
    })
  }

  /** False if there was no such chunk. */
  delete(x: number, z: number): boolean {
    return this.#change(x, z, (slot) => {
      const isThere = this.#file.has(slot)
      if (isThere) this.#file.remove(slot)
      return isThere
    })
  }

  /** A copy of the whole file, without the external chunks. */
  toBytes(): Buffer {
    const { storage } = this.#opened()
    return storage.read(0, storage.size())
  }

  close(): void {
    if (!this.#isClosed) this.#file.storage.close()
    this.#isClosed = true
  }

  #read<T>(x: number, z: number, interpret: (stored: Compressed, slot: number) => T): T | undefined {
    return this.#at(x, z, (slot) => {
      const stored = this.#file.read(slot)
      return stored && interpret(stored, slot)
    })
  }

  #write(x: number, z: number, timestamp: number | undefined, encode: () => Compressed): void {
    this.#change(x, z, (slot) => {
      if (timestamp !== undefined) checkTimestamp(timestamp)
      this.#file.write(slot, asStored(encode(), timestamp))
    })
  }

  #change<T>(x: number, z: number, work: (slot: number) => T): T {
    return this.#at(x, z, (slot) => {
      if (!this.#isWritable) throw new RussetError('read-only', "the region was opened without mode: 'write'")
      if (this.#path !== undefined) refuseOversized(dirname(this.#path), { x, z })
      return work(slot)
    })
  }

  #at<T>(x: number, z: number, work: (slot: number) => T): T {
    this.#opened()
    return atChunk(this.#path, { x, z }, () => {
      const home = regionOfChunk(x, z)
      if (home.x === this.position.x && home.z === this.position.z) return work(slotOf(x, z))
      const reason = `it is in region ${home.x},${home.z}, and this is ${this.position.x},${this.position.z}`
      throw new RussetError('bad-position', reason)
    })
  }

  /** The number of a closed file soon stands for another. */
  #opened(): RegionFile {
    if (this.#isClosed) throw new RussetError('closed', `${this.#path ?? 'the region'} has been closed`)
    return this.#file
  }
}

function checkTimestamp(timestamp: number): void {
  if (Number.isInteger(timestamp) && timestamp >= 0 && timestamp < 2 ** 32) return
  throw new RussetError('bad-timestamp', `${timestamp} is not a whole number of seconds since 1970`)
}
