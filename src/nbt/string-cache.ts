// NBT repeats a few hundred short strings without end. Finding one again by its bytes is several times as fast
// as making it anew, and a Map need not hash it again.

export const MAX_CACHED_BYTES = 64
const SLOT_BITS = 12
const WORDS_PER_SLOT = MAX_CACHED_BYTES / 4

const strings = new Array<string>(1 << SLOT_BITS).fill('')
const lengths = new Uint8Array(1 << SLOT_BITS)
const words = new Int32Array(WORDS_PER_SLOT << SLOT_BITS)

/** The string of 1 to `MAX_CACHED_BYTES` bytes at `start`; undefined unless it is all ASCII. */
export function cachedAscii(
  bytes: Buffer,
  view: DataView,
  start: number,
  length: number,
): string | undefined {
  const last = length < 4 ? shortWord(bytes, start, length) : view.getInt32(start + length - 4, true)
  const fullWords = (length - 1) >> 2
  let hash = last + length
  for (let word = 0; word < fullWords; word++) {
    hash = Math.imul(hash, 0x01000193) ^ view.getInt32(start + word * 4, true)
  }
  const slot = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> (32 - SLOT_BITS)
  const base = slot * WORDS_PER_SLOT
  if (lengths[slot] === length && words[base + fullWords] === last) {
    let same = 0
    while (same < fullWords && words[base + same] === view.getInt32(start + same * 4, true)) same++
    if (same === fullWords) return strings[slot]
  }

  for (let at = start; at < start + length; at++) if (bytes[at]! > 0x7f) return undefined
  for (let word = 0; word < fullWords; word++) words[base + word] = view.getInt32(start + word * 4, true)
  words[base + fullWords] = last
  lengths[slot] = length
  strings[slot] = interned(bytes.toString('latin1', start, start + length))
  return strings[slot]
}

/** V8 keeps one copy of each property name, and a Map tells two of those apart without reading them. */
function interned(text: string): string {
  return Object.keys({ __proto__: null, [text]: 0 })[0]!
}

/** With its length, the first, middle and last byte tell all about a string of up to three. */
function shortWord(bytes: Buffer, start: number, length: number): number {
  return bytes[start]! | (bytes[start + (length >> 1)]! << 8) | (bytes[start + length - 1]! << 16)
}
