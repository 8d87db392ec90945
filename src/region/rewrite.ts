import { RussetError } from '../codec/errors.ts'
import { SLOTS } from './coordinates.ts'
import {
  CHUNK_HEADER_BYTES,
  EXTERNAL_FLAG,
  HEADER_BYTES,
  HEADER_SECTORS,
  MAX_SECTOR_COUNT,
  type RegionImage,
  SECTOR_BYTES,
  type StoredChunk,
  sectorsForEntry,
} from './region-image.ts'

/** By slot: the chunk to store there, or null to remove it. */
export type RegionEdits = ReadonlyMap<number, StoredChunk | null>

export interface Rewritten {
  /** Empty when nothing is left. */
  bytes: Buffer
  /** 1 for each sector of the original that was carried over. They follow the new header in the same order. */
  carried: Uint8Array
}

/**
 * A compact region with the edits made. Whole sectors are carried over and never interpreted, so a chunk that
 * is not edited keeps its bytes even if it is damaged. `isMixedUp` says that the header leads to a wrong chunk.
 */
export function rewriteRegion(
  original: RegionImage,
  edits: RegionEdits,
  allocate: (length: number) => Buffer = Buffer.allocUnsafe,
  isMixedUp = false,
): Rewritten {
  const kept = original.slots().filter((slot) => !edits.has(slot))
  const added = [...edits].filter((edit): edit is [number, StoredChunk] => edit[1] !== null)
  const carried = sectorsToCarry(original, kept, edits, isMixedUp || original.isDamaged())
  const moved = new Int32Array(carried.length)
  let next = HEADER_SECTORS
  for (let sector = 0; sector < carried.length; sector++) {
    moved[sector] = next
    next += carried[sector]!
  }
  // A count that runs past the end of the file must not come to claim a new chunk's sectors.
  for (const slot of added.length > 0 ? kept : []) {
    next = Math.max(next, (moved[original.firstSector(slot)] ?? 0) + original.statedCount(slot))
  }
  const total = added.reduce((sum, [, chunk]) => sum + sectorsFor(chunk), next)
  if (kept.length === 0 && total === HEADER_SECTORS) return { bytes: Buffer.alloc(0), carried }

  const bytes = allocate(total * SECTOR_BYTES).fill(0, 0, HEADER_BYTES)
  bytes.fill(0, copyCarried(original, carried, bytes), next * SECTOR_BYTES)
  for (const slot of kept) {
    const first = original.firstSector(slot)
    original.bytes.copy(bytes, slot * 4, slot * 4, slot * 4 + 4)
    if (first >= HEADER_SECTORS) {
      // A location past the end stays past the end, and does not come to mean some other chunk.
      bytes.writeUIntBE(moved[first] ?? Math.max(first, total), slot * 4, 3)
    }
    bytes.writeInt32BE(original.timestamp(slot), SECTOR_BYTES + slot * 4)
  }
  for (const [slot, chunk] of added) next += writeChunk(bytes, slot, chunk, next)
  return { bytes, carried }
}

/** Reads a rewritten region as a stranger would, and throws unless it holds exactly what it should. */
export function verifyRewrite(original: RegionImage, edits: RegionEdits, result: RegionImage): void {
  for (let slot = 0; slot < SLOTS; slot++) {
    const edit = edits.get(slot)
    const isRight = edit === undefined ? isUntouched(original, result, slot) : holds(result, slot, edit)
    if (!isRight) throw new RussetError('verification-failed', `slot ${slot} of the new file is wrong`)
  }
}

function sectorsToCarry(
  original: RegionImage,
  kept: number[],
  edits: RegionEdits,
  isDamaged: boolean,
): Uint8Array {
  const carried = new Uint8Array(original.sectorCount)
  const mark = (slot: number, value: number) =>
    carried.fill(value, original.firstSector(slot), original.endSector(slot))
  if (isDamaged) {
    // Sectors that a damaged header does not name may hold chunks that Paper or a repair tool can still find.
    carried.fill(1)
    for (const slot of edits.keys()) if (original.has(slot) && !original.damageAt(slot)) mark(slot, 0)
  }
  for (const slot of kept) mark(slot, 1)
  return carried.fill(0, 0, HEADER_SECTORS)
}

/** Returns where they end in the target. */
function copyCarried(original: RegionImage, carried: Uint8Array, target: Buffer): number {
  let to = HEADER_BYTES
  for (let first = carried.indexOf(1); first !== -1; ) {
    const gap = carried.indexOf(0, first)
    const end = gap === -1 ? carried.length : gap
    const copied = original.bytes.copy(target, to, first * SECTOR_BYTES, end * SECTOR_BYTES)
    const length = (end - first) * SECTOR_BYTES
    if (copied < length) target.fill(0, to + copied, to + length)
    to += length
    first = carried.indexOf(1, end)
  }
  return to
}

function writeChunk(bytes: Buffer, slot: number, chunk: StoredChunk, sector: number): number {
  const count = sectorsFor(chunk)
  bytes.writeUInt32BE(locationOf(sector, count), slot * 4)
  bytes.writeInt32BE(chunk.timestamp, SECTOR_BYTES + slot * 4)
  fillSectors(bytes.subarray(sector * SECTOR_BYTES, (sector + count) * SECTOR_BYTES), chunk)
  return count
}

export function locationOf(sector: number, count: number): number {
  return sector * 256 + Math.min(count, MAX_SECTOR_COUNT)
}

export function fillSectors(sectors: Buffer, chunk: StoredChunk): void {
  const payload = inlinePayload(chunk)
  sectors.fill(0).writeUInt32BE(payload.length + 1)
  sectors[4] = typeByte(chunk)
  payload.copy(sectors, CHUNK_HEADER_BYTES)
}

function isUntouched(original: RegionImage, result: RegionImage, slot: number): boolean {
  if (!original.has(slot) || !result.has(slot)) return original.has(slot) === result.has(slot)
  if (original.timestamp(slot) !== result.timestamp(slot)) return false
  if (original.damageAt(slot)) return true
  return !result.damageAt(slot) && result.entry(slot).equals(original.entry(slot))
}

function holds(result: RegionImage, slot: number, chunk: StoredChunk | null): boolean {
  if (chunk === null) return !result.has(slot)
  if (!result.has(slot) || result.damageAt(slot) || result.timestamp(slot) !== chunk.timestamp) return false
  const entry = result.entry(slot)
  return entry[4] === typeByte(chunk) && entry.subarray(CHUNK_HEADER_BYTES).equals(inlinePayload(chunk))
}

export function sectorsFor(chunk: StoredChunk): number {
  return sectorsForEntry(CHUNK_HEADER_BYTES + inlinePayload(chunk).length)
}

function inlinePayload({ isExternal, payload }: StoredChunk): Buffer {
  return isExternal ? Buffer.alloc(0) : payload
}

function typeByte({ compression, isExternal }: StoredChunk): number {
  return isExternal ? compression | EXTERNAL_FLAG : compression
}
