import { int32At } from '../codec/byte-reader.ts'
import { RussetError } from '../codec/errors.ts'
import { externalFileName, type Position, SLOTS } from './coordinates.ts'
import {
  CHUNK_HEADER_BYTES,
  damageOf,
  EXTERNAL_FLAG,
  HEADER_BYTES,
  HEADER_SECTORS,
  SECTOR_BYTES,
  type StoredChunk,
  sectorsForEntry,
} from './region-image.ts'
import { fillSectors, locationOf, sectorsFor } from './rewrite.ts'
import type { Storage } from './storage.ts'

interface Entry {
  first: number
  /** Just past the last sector that its count or its length claims. */
  end: number
  length: number
  type: number
  damage: string | undefined
}

/**
 * Reads and writes single chunks in place, and remembers nothing between calls. A chunk goes into free sectors
 * before its four bytes in the header change, so a write that is cut off leaves the old chunk or the new.
 */
export class RegionFile {
  readonly storage: Storage
  readonly #position: Position
  readonly #ownsExternals: boolean

  /** A copy under another name must leave alone the `.mcc` files beside it, which are the original's. */
  constructor(storage: Storage, position: Position, ownsExternals = true) {
    this.storage = storage
    this.#position = position
    this.#ownsExternals = ownsExternals
  }

  /** The used slots, readable or not, in the order of their chunks in the file. */
  slots(): number[] {
    return this.#locations().map(({ slot }) => slot)
  }

  has(slot: number): boolean {
    return this.#int(slot * 4) !== 0
  }

  timestamp(slot: number): number {
    return this.#int(SECTOR_BYTES + slot * 4)
  }

  setTimestamp(slot: number, timestamp: number): void {
    this.#writeInt(SECTOR_BYTES + slot * 4, timestamp)
  }

  read(slot: number): Omit<StoredChunk, 'timestamp'> | undefined {
    const entry = this.#entryOf(slot)
    if (!entry) return undefined
    const { first, length, type, damage } = entry
    if (damage !== undefined) throw new RussetError('bad-chunk', damage)
    const isExternal = type >= EXTERNAL_FLAG
    const payload = isExternal
      ? this.#readExternal(slot)
      : this.storage.read(first * SECTOR_BYTES + CHUNK_HEADER_BYTES, length - CHUNK_HEADER_BYTES)
    return { compression: type & ~EXTERNAL_FLAG, payload, isExternal }
  }

  write(slot: number, chunk: StoredChunk): void {
    const oldType = this.#externalType(slot)
    if (chunk.isExternal) {
      if (!this.#ownsExternals) {
        const reason = 'it is over 1 MiB compressed, which only a region named like r.0.0.mca can hold'
        throw new RussetError('too-large', reason)
      }
      // The type in the region and the file beside it cannot change as one, so the chunk waits in the region.
      if (oldType !== undefined && oldType !== chunk.compression)
        this.#put(slot, { ...chunk, isExternal: false })
      this.storage.writeExternal(externalFileName(this.#position, slot), chunk.payload)
    }
    this.#put(slot, chunk)
    if (oldType !== undefined && !chunk.isExternal) this.#removeExternal(slot)
  }

  remove(slot: number): void {
    const wasExternal = this.#externalType(slot) !== undefined
    this.#writeInt(slot * 4, 0)
    this.storage.flush()
    this.setTimestamp(slot, 0)
    if (wasExternal) this.#removeExternal(slot)
  }

  #put(slot: number, chunk: StoredChunk): void {
    const count = sectorsFor(chunk)
    const first = this.#findRoom(count)
    const location = locationOf(first, count)
    if (location >= 2 ** 32) throw new RussetError('too-large', 'the region has no room left')
    const sectors = Buffer.allocUnsafe(count * SECTOR_BYTES)
    fillSectors(sectors, chunk)
    this.storage.write(first * SECTOR_BYTES, sectors)
    // Before the location: an old chunk that passes for new is harmless, unlike the reverse.
    this.setTimestamp(slot, chunk.timestamp)
    this.storage.flush()
    this.#writeInt(slot * 4, location)
    // The old sectors are free only once this is on the disk.
    this.storage.flush()
  }

  /** The first gap that is wide enough. */
  #findRoom(count: number): number {
    const size = this.storage.size()
    const entries = this.#locations().map(({ location }) => this.#entryAt(location, size))
    const isDamaged = entries.some(
      ({ first, damage }, index) => damage || first < (entries[index - 1]?.end ?? 0),
    )
    // Sectors that a damaged header does not name may hold chunks that a repair tool can still find.
    let start = Math.ceil(Math.max(HEADER_BYTES, isDamaged ? size : 0) / SECTOR_BYTES)
    for (const { first, end } of entries) {
      if (first >= start + count) break
      start = Math.max(start, end)
    }
    return start
  }

  #locations(): { slot: number; location: number }[] {
    const table = this.storage.read(0, SECTOR_BYTES)
    return Array.from({ length: SLOTS }, (_, slot) => ({ slot, location: table.readUInt32BE(slot * 4) }))
      .filter(({ location }) => location !== 0)
      .sort((a, b) => a.location - b.location)
  }

  #entryOf(slot: number): Entry | undefined {
    const location = this.#int(slot * 4)
    return location === 0 ? undefined : this.#entryAt(location, this.storage.size())
  }

  #entryAt(location: number, size: number): Entry {
    const first = location >>> 8
    const count = location & 0xff
    const head = this.storage.read(first * SECTOR_BYTES, CHUNK_HEADER_BYTES)
    const length = head.readUInt32BE() + 4
    const fits = first >= HEADER_SECTORS && first * SECTOR_BYTES + length <= size
    const end = first + Math.max(count, fits ? sectorsForEntry(length) : 1)
    return { first, end, length, type: head[4]!, damage: damageOf(first, count, length, size) }
  }

  /** The compression of the slot's chunk, if that is external. */
  #externalType(slot: number): number | undefined {
    const entry = this.#entryOf(slot)
    return entry && !entry.damage && entry.type >= EXTERNAL_FLAG ? entry.type - EXTERNAL_FLAG : undefined
  }

  #readExternal(slot: number): Buffer {
    const name = externalFileName(this.#position, slot)
    const payload = this.storage.readExternal(name)
    if (!payload) throw new RussetError('bad-chunk', `its external file ${name} is missing`)
    return payload
  }

  #removeExternal(slot: number): void {
    if (this.#ownsExternals) this.storage.removeExternal(externalFileName(this.#position, slot))
  }

  #int(start: number): number {
    return int32At(this.storage.read(start, 4), 0) >>> 0
  }

  #writeInt(start: number, value: number): void {
    const bytes = Buffer.allocUnsafe(4)
    bytes.writeUInt32BE(value >>> 0)
    this.storage.write(start, bytes)
  }
}
