// A palette with an index into it for each block or biome cell: the form that every version is read into.
import { type ChunkFormat, chunkError, isSince } from './format.ts'
import { bitsFor, longsFor, type Packing, unpack } from './packing.ts'

export interface Paletted<T> {
  palette: T[]
  /** By y, then z, then x: `y << 8 | z << 4 | x` for blocks, and `y << 4 | z << 2 | x` for cells. */
  indices: Uint16Array
}

export interface StoredIndices {
  /** For messages: "the blocks of section 3". */
  what: string
  data: BigInt64Array | undefined
  paletteSize: number
  minBits: number
}

const MAX_BITS = 16

/** Fills `into` with indices that are all inside the palette, and returns it. */
export function readIndices(format: ChunkFormat, stored: StoredIndices, into: Uint16Array): Uint16Array {
  const { what, data, paletteSize } = stored
  if (paletteSize === 1) return into.fill(0)
  const packing = data && packingOf(format, data.length, into.length, stored)
  if (!packing) {
    const reason = `${what} have ${data?.length ?? 'no'} longs for a palette of ${paletteSize}`
    throw chunkError(format, 'bad-chunk', reason)
  }
  unpack(data, packing, into)
  for (let at = 0; at < into.length; at++) {
    if (into[at]! < paletteSize) continue
    throw chunkError(format, 'bad-chunk', `${what} use entry ${into[at]} of a palette of ${paletteSize}`)
  }
  return into
}

/** A copy without the entries that are unused or repeated. */
export function compacted<T>({ palette, indices }: Paletted<T>, keyOf: (entry: T) => string): Paletted<T> {
  const kept: T[] = []
  const places = new Map<string, number>()
  const moved = new Int32Array(palette.length).fill(-1)
  const result = new Uint16Array(indices.length)
  for (let at = 0; at < indices.length; at++) {
    const old = indices[at]!
    if (moved[old] === -1) {
      const key = keyOf(palette[old]!)
      if (!places.has(key)) places.set(key, kept.push(palette[old]!) - 1)
      moved[old] = places.get(key)!
    }
    result[at] = moved[old]!
  }
  return { palette: kept, indices: result }
}

/** The length decides, because other programs write more or fewer bits than the game does. */
function packingOf(
  format: ChunkFormat,
  longs: number,
  count: number,
  stored: StoredIndices,
): Packing | undefined {
  const isPadded = isSince(format, 'paddedLongs')
  const needed = bitsFor(stored.paletteSize)
  const usual = Math.max(needed, stored.minBits)
  const fits = (packing: Packing) => packing.bits <= MAX_BITS && longsFor(count, packing) === longs
  if (fits({ bits: usual, isPadded })) return { bits: usual, isPadded }
  if (fits({ bits: usual, isPadded: !isPadded })) return { bits: usual, isPadded: !isPadded }
  for (let bits = needed; bits <= MAX_BITS; bits++) if (fits({ bits, isPadded })) return { bits, isPadded }
  return undefined
}
