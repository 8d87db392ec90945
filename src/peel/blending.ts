import { deflateSync } from 'node:zlib'
import { parseNbt, serializeNbt } from '../nbt/binary.ts'
import { childOf, numberIn, type Tag, valueIn } from '../nbt/tags.ts'
import { COMPRESSION, decompress } from '../region/compression.ts'
import { MAX_INLINE_PAYLOAD, type RegionImage, type StoredChunk } from '../region/region-image.ts'

/** 1.19. Earlier versions blend only with terrain from before 1.18. */
const FIRST_DATA_VERSION = 3105
/** The overworld's sections, with the end excluded. */
const SECTIONS = { min: -4, max: 20 }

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
    const { tag } = root
    if (tag.type !== 'compound' || !canBlend(tag) || !serializeNbt(root).equals(bytes)) return undefined
    const range: [string, Tag][] = [
      ['min_section', { type: 'int', value: Math.min(numberIn(tag, 'yPos') ?? 0, SECTIONS.min) }],
      ['max_section', { type: 'int', value: SECTIONS.max }],
    ]
    tag.value.set('blending_data', { type: 'compound', value: new Map(range) })
    const payload = deflateSync(serializeNbt(root))
    return payload.length <= MAX_INLINE_PAYLOAD
      ? { ...chunk, compression: COMPRESSION.zlib, payload }
      : undefined
  } catch {
    return undefined
  }
}

function canBlend(chunk: Tag): boolean {
  return (
    (numberIn(chunk, 'DataVersion') ?? 0) >= FIRST_DATA_VERSION &&
    /^(minecraft:)?full$/.test(valueIn(chunk, 'Status', 'string') ?? '') &&
    !childOf(chunk, 'blending_data')
  )
}
