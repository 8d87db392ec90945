import { RussetError } from '../codec/errors.ts'
import { type Position, regionOfChunk, slotOf } from './coordinates.ts'
import { readOversizedFlags } from './region-folder.ts'

/** Runs `work`, and has its failures name the chunk and the file or folder that it is in. */
export function atChunk<T>(source: string | undefined, { x, z }: Position, work: () => T): T {
  try {
    // Block coordinates fit 32 bits, and a fraction or NaN would be taken for some other chunk.
    if (![x, z].every((value) => Number.isInteger(value) && Math.abs(value) < 2 ** 27)) {
      throw new RussetError('bad-position', "a chunk's coordinates are whole numbers within the world")
    }
    return work()
  } catch (cause) {
    if (!(cause instanceof RussetError)) throw cause
    const place = `${source === undefined ? '' : `${source}, `}chunk ${x},${z}`
    throw new RussetError(cause.code, cause.message, { place, cause })
  }
}

/** Paper would add the sidecar's entities and block entities to whatever chunk took this one's place. */
export function refuseOversized(folder: string, { x, z }: Position): void {
  if (!readOversizedFlags(folder, regionOfChunk(x, z))?.[slotOf(x, z)]) return
  const reason =
    'an old Paper version keeps a part of it in an "oversized" file; let Paper save it again first'
  throw new RussetError('oversized-chunk', reason)
}
