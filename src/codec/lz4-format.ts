// The block stream of lz4-java, which the game writes and which is not the LZ4 frame format.
import { xxHash32 } from 'js-xxhash'

export const MAGIC = 'LZ4Block'
/** The magic, a token, and then little-endian: the stored length, the plain length and the checksum. */
export const HEADER_BYTES = 21
export const STORED = 0x10
export const COMPRESSED = 0x20
export const SHORTEST_MATCH = 4

export function checksumOf(block: Uint8Array): number {
  return xxHash32(block, 0x9747b28c) & 0x0fffffff
}
