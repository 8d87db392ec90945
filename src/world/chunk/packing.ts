// Small numbers packed into longs, lowest bits first. The longs are handled as pairs of 32-bit words, since a
// BigInt for each would take many times as long.
import { endianness } from 'node:os'

export interface Packing {
  bits: number
  /** From 1.16 the bits left over in a long stay unused. Before, a number runs on into the next long. */
  isPadded: boolean
}

/** XORed with the number of a word, counted from the low end, to give its place in memory. */
const WORD_ORDER = endianness() === 'LE' ? 0 : 1

/** How many bits tell this many things apart. */
export function bitsFor(count: number): number {
  return count <= 1 ? 0 : 32 - Math.clz32(count - 1)
}

export function longsFor(count: number, { bits, isPadded }: Packing): number {
  return Math.ceil(isPadded ? count / Math.floor(64 / bits) : (count * bits) / 64)
}

/** Fills `into` and returns it. The caller has checked the length against `longsFor`. */
export function unpack(longs: BigInt64Array, packing: Packing, into: Uint16Array): Uint16Array {
  const words = new Int32Array(longs.buffer, longs.byteOffset, longs.length * 2)
  const { bits } = packing
  if (bits === 4) return unpackNibbles(words, into)
  const mask = (1 << bits) - 1
  const lastStart = lastStartInLong(packing)
  for (let index = 0, at = 0; index < into.length; index++, at += bits) {
    if ((at & 63) > lastStart) at = (at | 63) + 1
    const word = at >>> 5
    const shift = at & 31
    let value = words[word ^ WORD_ORDER]! >>> shift
    if (shift + bits > 32) value |= words[(word + 1) ^ WORD_ORDER]! << (32 - shift)
    into[index] = value & mask
  }
  return into
}

export function pack(values: Uint16Array, packing: Packing): BigInt64Array {
  const longs = new BigInt64Array(longsFor(values.length, packing))
  const words = new Int32Array(longs.buffer)
  const { bits } = packing
  const lastStart = lastStartInLong(packing)
  for (let index = 0, at = 0; index < values.length; index++, at += bits) {
    if ((at & 63) > lastStart) at = (at | 63) + 1
    const word = at >>> 5
    const shift = at & 31
    words[word ^ WORD_ORDER]! |= values[index]! << shift
    if (shift + bits > 32) words[(word + 1) ^ WORD_ORDER]! |= values[index]! >>> (32 - shift)
  }
  return longs
}

/** Most sections have at most 16 kinds of block. */
function unpackNibbles(words: Int32Array, into: Uint16Array): Uint16Array {
  for (let index = 0; index < into.length; index += 8) {
    const word = words[(index >> 3) ^ WORD_ORDER]!
    into[index] = word & 15
    into[index + 1] = (word >>> 4) & 15
    into[index + 2] = (word >>> 8) & 15
    into[index + 3] = (word >>> 12) & 15
    into[index + 4] = (word >>> 16) & 15
    into[index + 5] = (word >>> 20) & 15
    into[index + 6] = (word >>> 24) & 15
    into[index + 7] = word >>> 28
  }
  return into
}

function lastStartInLong({ bits, isPadded }: Packing): number {
  return isPadded ? 64 - bits : 63
}
