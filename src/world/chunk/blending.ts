// The mark by which the game blends new terrain into a chunk of the overworld.
import { nbt } from '../../nbt/build.ts'
import { numberIn } from '../../nbt/tags.ts'
import { type ChunkFormat, isSince, statusOf } from './format.ts'

/** The overworld's sections, with the end excluded. */
const SECTIONS = { min: -4, max: 20 }

export function canBlend(format: ChunkFormat): boolean {
  return isSince(format, 'blending') && statusOf(format) === 'minecraft:full'
}

/** Replaces any earlier mark, and with it the heights that the game has noted there. */
export function markForBlending({ body }: ChunkFormat): void {
  const range = {
    min_section: nbt.int(Math.min(numberIn(body, 'yPos') ?? 0, SECTIONS.min)),
    max_section: nbt.int(SECTIONS.max),
  }
  body.value.set('blending_data', nbt.compound(range))
}
