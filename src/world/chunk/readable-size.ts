import { RussetError } from '../../codec/errors.ts'
import type { StoredChunk } from '../../region/region-image.ts'
import { SINCE } from './format.ts'

/** The game takes a `.mcc` file that it does not know for a missing chunk, and generates the place anew. */
export function refuseUnreadableSize({ isExternal }: StoredChunk, dataVersion = 0): void {
  if (!isExternal || dataVersion >= SINCE.externalChunks) return
  throw new RussetError(
    'too-large',
    'it would be over 1 MiB compressed, which the game cannot read before 1.15',
  )
}
