import { deflateSync } from 'node:zlib'
import { parseNbt, serializeNbt } from '../nbt/binary.ts'
import { COMPRESSION, decompress } from '../region/compression.ts'
import { MAX_INLINE_PAYLOAD, type RegionImage, type StoredChunk } from '../region/region-image.ts'
import { canBlend, markForBlending } from '../world/chunk/blending.ts'
import { formatOf } from '../world/chunk/format.ts'

/**
 * A finished chunk with the mark by which the game blends new terrain into it. Undefined for a chunk that has
 * the mark, cannot use it or cannot be read: those keep their bytes.
 */
export function markedForBlending(terrain: RegionImage, slot: number): StoredChunk | undefined {
  try {
    const chunk = terrain.chunk(slot)
    if (!chunk || chunk.isExternal) return undefined
    const bytes = decompress(chunk)
    const root = parseNbt(bytes)
    if (root.tag.type !== 'compound' || root.tag.value.has('blending_data')) return undefined
    const format = formatOf(root.tag)
    if (!canBlend(format) || !serializeNbt(root).equals(bytes)) return undefined
    markForBlending(format)
    const payload = deflateSync(serializeNbt(root))
    return payload.length <= MAX_INLINE_PAYLOAD
      ? { ...chunk, compression: COMPRESSION.zlib, payload }
      : undefined
  } catch {
    return undefined
  }
}
