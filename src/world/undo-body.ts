/**
 * What is kept of an old region file when most of it lives on in the new one. For each sector in turn: a 16-bit
 * length and the sector without its trailing zeros, or `CARRIED` for the next sector of the new file.
 */
import { ByteReader } from '../codec/byte-reader.ts'
import type { Allocate } from '../region/region-folder.ts'
import { HEADER_BYTES, SECTOR_BYTES } from '../region/region-image.ts'

const CARRIED = 0xffff

export function packSectors(before: Buffer, carried: Uint8Array, allocate: Allocate): Buffer {
  const body = allocate(carried.length * (SECTOR_BYTES + 2))
  const words = new DataView(before.buffer, before.byteOffset, before.length)
  let at = 0
  for (let sector = 0; sector < carried.length; sector++) {
    if (carried[sector]) {
      at = body.writeUInt16BE(CARRIED, at)
      continue
    }
    const start = sector * SECTOR_BYTES
    let end = Math.min(start + SECTOR_BYTES, before.length)
    while (end - 4 >= start && words.getInt32(end - 4, true) === 0) end -= 4
    at = body.writeUInt16BE(end - start, at)
    at += before.copy(body, at, start, end)
  }
  return body.subarray(0, at)
}

/** The old file. Without the new one, the chunks that were carried over come out as zeros. */
export function unpackSectors(body: Buffer, size: number, after: Buffer | undefined): Buffer {
  const before = Buffer.alloc(size)
  const reader = new ByteReader(body)
  for (let start = 0, from = HEADER_BYTES; start < size; start += SECTOR_BYTES) {
    const length = reader.u16()
    if (length !== CARRIED) reader.take(length).copy(before, start)
    else {
      after?.copy(before, start, from, from + SECTOR_BYTES)
      from += SECTOR_BYTES
    }
  }
  return before
}
