import { ProtocolError } from '../errors.ts'
import type { Direction } from '../states.ts'
import { MAX_STRING_LENGTH } from '../wire.ts'

/** What one packet may hold. Its size alone bounds little: a single byte can decode to a whole object. */
export interface Limits {
  /** In UTF-16 units. */
  stringLength: number
  /** List elements and NBT tags together. */
  values: number
  /** The NBT of all items together, which 1.7 compresses one by one. */
  gunzippedBytes: number
}

export const LIMITS: Record<Direction, Limits> = {
  // The game's own allowance for a client's NBT runs out at about 233,000 tags.
  serverbound: { stringLength: MAX_STRING_LENGTH, values: 2 ** 18, gunzippedBytes: 2 * 2 ** 20 },
  // The longest strings are text components as JSON.
  clientbound: { stringLength: 2 ** 18, values: 2 ** 21, gunzippedBytes: 8 * 2 ** 20 },
}

/** For items inside items, and the like. */
const MAX_NESTING = 512

export function nested(depth: number): number {
  if (depth >= MAX_NESTING)
    throw new ProtocolError('too-deep', `values are nested more than ${MAX_NESTING} deep`)
  return depth + 1
}
