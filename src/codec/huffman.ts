const MAX_CODE_BITS = 15
const MAX_SYMBOLS = 288
const MAX_TABLE_BITS = 9

const REVERSED = Uint16Array.from({ length: 1 << MAX_TABLE_BITS }, (_, code) => {
  let reversed = 0
  for (let bit = 0; bit < MAX_TABLE_BITS; bit++) reversed = (reversed << 1) | ((code >> bit) & 1)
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
  readonly #counts = new Int32Array(MAX_CODE_BITS + 1)
  /** A row for each code length. */
  readonly #symbols = new Uint16Array((MAX_CODE_BITS + 1) * MAX_SYMBOLS)

  constructor(tableBits: number) {
    this.#tableBits = tableBits
    this.table = new Uint16Array(1 << tableBits)
    this.mask = (1 << tableBits) - 1
  }

  clear(): void {
    const counts = this.#counts
    for (let bits = 0; bits <= MAX_CODE_BITS; bits++) counts[bits] = 0
  }

  /** Symbols must come in rising order. */
  add(symbol: number, bits: number): void {
    this.#symbols[bits * MAX_SYMBOLS + this.#counts[bits]!++] = symbol
  }

  /** Makes the code usable. False if the lengths that were added describe more codes than exist. */
  finish(): boolean {
    const { table } = this
    const counts = this.#counts
    const symbols = this.#symbols
    const tableBits = this.#tableBits
    let unused = 1
    for (let bits = 1; bits <= MAX_CODE_BITS; bits++) unused = unused * 2 - counts[bits]!
    if (unused < 0) return false

    table[0] = 0
    for (let bits = 1, code = 0; bits <= tableBits; bits++) {
      // Each added bit doubles the table: shorter codes match whatever follows them.
      const half = 1 << (bits - 1)
      if (half >= 64) table.copyWithin(half, 0, half)
      else for (let i = 0; i < half; i++) table[half + i] = table[i]!
      const step = 1 << (MAX_TABLE_BITS - bits)
      for (let at = bits * MAX_SYMBOLS, end = at + counts[bits]!; at < end; at++, code += step) {
        table[REVERSED[code]!] = (symbols[at]! << 4) | bits
      }
    }
    return true
  }

  /** The entry for a code that is too long for the table, at the low end of `input`. */
  findLong(input: number): number {
    for (let bits = 1, rank = 0; bits <= MAX_CODE_BITS; bits++, input >>= 1) {
      const count = this.#counts[bits]!
      rank = (rank << 1) | (input & 1)
      if (rank < count) return (this.#symbols[bits * MAX_SYMBOLS + rank]! << 4) | bits
      rank -= count
    }
    return 0
  }
}
