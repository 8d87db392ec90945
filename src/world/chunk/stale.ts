// What the game works out from blocks and then stores, and how it is told to work it out again.
import { nbt } from '../../nbt/build.ts'
import { valueIn } from '../../nbt/tags.ts'
import { type ChunkFormat, isSince } from './format.ts'
import { updateOldHeightmaps } from './old-heightmaps.ts'
import { sectionsOf } from './sections.ts'

/**
 * To be called after blocks were written. `columns` (`z << 4 | x`) are those that changed, if not all did.
 * From 1.14 this does what the game's own "erase cached data" does.
 */
export function markStale(format: ChunkFormat, columns?: Iterable<number>): void {
  const body = format.body.value
  if (!isSince(format, 'lightEngine')) {
    if (!isSince(format, 'status')) markUnlit(format)
    updateOldHeightmaps(format, columns)
    return
  }
  valueIn(format.body, 'Heightmaps', 'compound')?.clear()
  if (body.has('isLightOn')) body.set('isLightOn', nbt.byte(0))
  // Paper always writes isLightOn as 0, and trusts the light if this is there.
  body.delete('starlight.light_version')
  // Newer versions load stored light whatever the flag says, and only add to it, so shadows would never fall.
  for (const { tag } of sectionsOf(format)) {
    tag.value.delete('BlockLight')
    tag.value.delete('SkyLight')
  }
}

/** Before 1.13. The tag goes, since an upgrade to 1.13 or later generates a chunk anew if it is there and 0. */
export function markUnlit({ body }: ChunkFormat): void {
  body.value.delete('LightPopulated')
}
