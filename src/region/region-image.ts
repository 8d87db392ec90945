import { int32At } from '../codec/byte-reader.ts'
import { RussetError } from '../codec/errors.ts'
import type { Compressed } from './compression.ts'
import { SLOTS } from './coordinates.ts'

export const SECTOR_BYTES = 4096
export const HEADER_SECTORS = 2
export const HEADER_BYTES = HEADER_SECTORS * SECTOR_BYTES
/** Spigot and Paper write this count for any larger chunk too, and go by its length. */
export const MAX_SECTOR_COUNT = 255
export const EXTERNAL_FLAG = 0x80
/** A length, then the compression type. */
export const CHUNK_HEADER_BYTES = 5
/** The game puts a larger payload in a file of its own. */
export const MAX_INLINE_PAYLOAD = MAX_SECTOR_COUNT * SECTOR_BYTES - CHUNK_HEADER_BYTES

export interface StoredChunk extends Compressed {
  /** Whether the payload is in a `.mcc` file of its own. */
  isExternal: boolean
  /** When it was saved, in seconds since 1970. */
  timestamp: number
}

/** Spigot claims one sector more for a chunk that fills more than 255 to the last byte. */
export function sectorsForEntry(length: number): number {
  return Math.ceil((length > MAX_SECTOR_COUNT * SECTOR_BYTES ? length + 1 : length) / SECTOR_BYTES)
}

/** What is wrong with an entry of `length` bytes, its own header included, in a file of `size` bytes. */
export function damageOf(
  firstSector: number,
  count: number,
  length: number,
  size: number,
): string | undefined {
  const start = firstSector * SECTOR_BYTES
  if (start < HEADER_BYTES) return 'its location is inside the header'
  if (start + CHUNK_HEADER_BYTES > size) return 'its location is past the end of the file'
  if (length < CHUNK_HEADER_BYTES) return 'its length is zero'
  if (start + length > size) return 'it runs past the end of the file'
  if (count < MAX_SECTOR_COUNT && length > count * SECTOR_BYTES) return 'it is longer than its sectors'
  return undefined
}

/** The bytes of one region file, read but never changed. An empty file is a region with no chunks. */
export class RegionImage {
  readonly bytes: Buffer
  readonly #readExternal: (slot: number) => Buffer
  #overlapping: Set<number> | undefined

  constructor(bytes: Buffer, readExternal: (slot: number) => Buffer) {
    this.bytes = bytes
    this.#readExternal = readExternal
  }

  /** Counting a last sector that is not padded. */
  get sectorCount(): number {
    return Math.ceil(this.bytes.length / SECTOR_BYTES)
  }

  /** The used slots, readable or not. */
  slots(): number[] {
    const used: number[] = []
    for (let slot = 0; slot < SLOTS; slot++) if (this.has(slot)) used.push(slot)
    return used
  }

  has(slot: number): boolean {
    return slot * 4 < this.bytes.length && int32At(this.bytes, slot * 4) !== 0
  }

  timestamp(slot: number): number {
    return int32At(this.bytes, SECTOR_BYTES + slot * 4)
  }

  chunk(slot: number): StoredChunk | undefined {
    if (!this.has(slot)) return undefined
    const damage = this.damageAt(slot)
    if (damage !== undefined) throw new RussetError('bad-chunk', damage)
    const entry = this.entry(slot)
    const isExternal = this.isExternal(slot)
    return {
      compression: entry[4]! & ~EXTERNAL_FLAG,
      payload: isExternal ? this.#readExternal(slot) : entry.subarray(CHUNK_HEADER_BYTES),
      isExternal,
      timestamp: this.timestamp(slot),
    }
  }

  isExternal(slot: number): boolean {
    if (!this.has(slot) || this.damageAt(slot) !== undefined) return false
    return this.bytes[this.firstSector(slot) * SECTOR_BYTES + 4]! >= EXTERNAL_FLAG
  }

  /** The length, type and payload of an undamaged slot, as they are in the file. */
  entry(slot: number): Buffer {
    const start = this.firstSector(slot) * SECTOR_BYTES
    return this.bytes.subarray(start, start + this.#entryLength(slot))
  }

  firstSector(slot: number): number {
    return int32At(this.bytes, slot * 4) >>> 8
  }

  statedCount(slot: number): number {
    return int32At(this.bytes, slot * 4) & 0xff
  }

  /** Just past the last sector that the slot's count or its chunk's length claims. */
  endSector(slot: number): number {
    const length = this.#entryLength(slot)
    const fits = this.firstSector(slot) * SECTOR_BYTES + length <= this.bytes.length
    const count = Math.max(this.statedCount(slot), fits ? sectorsForEntry(length) : 0)
    return Math.min(this.firstSector(slot) + count, this.sectorCount)
  }

  /** What is wrong with a used slot's location or length, if anything. */
  damageAt(slot: number): string | undefined {
    return damageOf(
      this.firstSector(slot),
      this.statedCount(slot),
      this.#entryLength(slot),
      this.bytes.length,
    )
  }

  /** Whether another chunk is stored in the same sectors, so that one of the two is not what it seems. */
  overlaps(slot: number): boolean {
    this.#overlapping ??= this.#findOverlaps()
    return this.#overlapping.has(slot)
  }

  isDamaged(): boolean {
    return this.slots().some((slot) => this.damageAt(slot) !== undefined || this.overlaps(slot))
  }

  #findOverlaps(): Set<number> {
    const overlapping = new Set<number>()
    const owners = new Int16Array(this.sectorCount).fill(-1)
    for (const slot of this.slots()) {
      if (this.damageAt(slot) !== undefined) continue
      const first = this.firstSector(slot)
      const end = first + Math.ceil(this.#entryLength(slot) / SECTOR_BYTES)
      for (let sector = first; sector < end; sector++) {
        if (owners[sector] !== -1) overlapping.add(slot).add(owners[sector]!)
        owners[sector] = slot
      }
    }
    return overlapping
  }

  #entryLength(slot: number): number {
    return (int32At(this.bytes, this.firstSector(slot) * SECTOR_BYTES) >>> 0) + 4
  }
}
