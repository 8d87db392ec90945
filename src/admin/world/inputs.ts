import { z } from 'zod'
import { dimensionAt, dimensionsIn } from '../../app/worlds/dimensions.ts'
import { chunkCoordinate, dimensionKey } from '../../app/worlds/requests.ts'
import type { Worlds } from '../../app/worlds/worlds.ts'
import type { Target } from '../../edit/target.ts'
import type { Area } from '../../world/chunk-summary.ts'
import type * as Contract from '../map-contract.ts'

export type FindDimension = (key: string) => Target

/** Room for the largest selection. */
export const SELECTION_BYTES = 5 * 1024 ** 2
const LISTING_LIFE = 5000

/** A whole number in a query. */
export const inQuery = (number: z.ZodNumber | z.ZodInt) =>
  z
    .string()
    .regex(/^-?\d{1,10}$/, 'expected a whole number')
    .transform(Number)
    .pipe(number)

export const inDimension = z.strictObject({ dimension: dimensionKey })
export const atChunk = inDimension.extend({ x: inQuery(chunkCoordinate), z: inQuery(chunkCoordinate) })

/** A map asks for hundreds of tiles at once, and the folders are not searched for each. */
export function recentDimensions({ setting }: Worlds): FindDimension {
  const found = new Map<string, { target: Target; at: number }>()
  return (key) => {
    const known = found.get(key)
    if (known && performance.now() - known.at < LISTING_LIFE) return known.target
    const target = dimensionAt(dimensionsIn(setting.dir), key)
    found.set(key, { target, at: performance.now() })
    return target
  }
}

export function areaForJson({ minX, minZ, maxX, maxZ }: Area): Contract.Area {
  const end = (chunk: number) => (Number.isFinite(chunk) ? chunk : null)
  return { minX: end(minX), minZ: end(minZ), maxX: end(maxX), maxZ: end(maxZ) }
}

export function bytesOf(numbers: ArrayBufferView): Uint8Array {
  return new Uint8Array(numbers.buffer, numbers.byteOffset, numbers.byteLength)
}

export function answerWith(
  body: Uint8Array | string,
  type: string,
  headers: Record<string, string> = {},
): Response {
  return new Response(body, { headers: { 'Content-Type': type, ...headers } })
}
