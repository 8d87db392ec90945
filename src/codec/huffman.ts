export const MAX_CODE_BITS = 15

const REVERSED_BYTES = Uint8Array.from({ length: 256 }, (_, byte) => {
  let reversed = 0
  for (let bit = 0; bit < 8; bit++) reversed |= ((byte >> bit) & 1) << (7 - bit)
  return reversed
})

/**
 * A canonical Huffman code of DEFLATE (RFC 1951), rebuilt in place for each block. An entry is
 * `symbol << 4 | bits`, and zero where no code matches. The look-up table is small on purpose: most streams
 * are left after a few hundred symbols, so building it costs more than using it.
 */
export class HuffmanCode {
  readonly table: Uint16Array
  readonly mask: number
  readonly #tableBits: number
  readonly #counts = new Uint16Array(MAX_CODE_BITS + 1)
  readonly #ends = new Uint16Array(MAX_CODE_BITS + 1)
  readonly #sorted = new Uint16Array(288)

  constructor(tableBits: number) {
    this.#tableBits = tableBits
    this.table = new Uint16Array(1 << tableBits)
    this.mask = (1 << tableBits) - 1
  }

  /** Takes each symbol's code length from `lengths`. False if they describe more codes than exist. */
  build(lengths: Uint8Array, start: number, symbolCount: number): boolean {
    const counts = this.#counts
    const ends = this.#ends
    const sorted = this.#sorted
    for (let bits = 0; bits <= MAX_CODE_BITS; bits++) counts[bits] = 0
    for (let symbol = 0; symbol < symbolCount; symbol++) counts[lengths[start + symbol]!]!++
    for (let bits = 1, unused = 1, position = 0; bits <= MAX_CODE_BITS; bits++) {
      unused = unused * 2 - counts[bits]!
      if (unused < 0) return false
      ends[bits] = position
      position += counts[bits]!
    }
    for (let symbol = 0; symbol < symbolCount; symbol++) {
      const bits = lengths[start + symbol]!
      if (bits !== 0) sorted[ends[bits]!++] = symbol
    }
    this.#fillTable()
    return true
  }

  /** The entry for the code at the low end of `bits`. */
  find(bits: number): number {
    return this.table[bits & this.mask]! || this.#findLong(bits)
  }

  #fillTable(): void {
    const { table } = this
    table[0] = 0
    for (let bits = 1, code = 0, position = 0; bits <= this.#tableBits; bits++, code <<= 1) {
      // Each added bit doubles the table: shorter codes match whatever follows them.
      const half = 1 << (bits - 1)
      for (let i = 0; i < half; i++) table[half + i] = table[i]!
      for (const end = this.#ends[bits]!; position < end; position++, code++) {
        const reversed = ((REVERSED_BYTES[code & 255]! << 8) | REVERSED_BYTES[code >> 8]!) >> (16 - bits)
        table[reversed] = (this.#sorted[position]! << 4) | bits
      }
    }
  }

  #findLong(input: number): number {
    for (let bits = 1, rank = 0; bits <= MAX_CODE_BITS; bits++, input >>= 1) {
      const count = this.#counts[bits]!
      rank = (rank << 1) | (input & 1)
      if (rank < count) return (this.#sorted[this.#ends[bits]! - count + rank]! << 4) | bits
      rank -= count
    }
    return 0
  }
}
