import { RussetError } from './errors.ts'
import { HuffmanCode } from './huffman.ts'
import { grownOutput, type LazyBytes } from './lazy-bytes.ts'

const END_OF_BLOCK = 256
const LONGEST_MATCH = 258
/** By symbol, where its length comes in a block's header. */
const LENGTH_CODE_PLACES = Uint8Array.of(3, 17, 15, 13, 11, 9, 7, 5, 4, 6, 8, 10, 12, 14, 16, 18, 0, 1, 2)
const LENGTH_EXTRA_BITS = Uint8Array.from({ length: 29 }, (_, i) => (i < 8 || i === 28 ? 0 : (i >> 2) - 1))
const LENGTH_BASES = bases(LENGTH_EXTRA_BITS, 3).fill(LONGEST_MATCH, 28)
const DISTANCE_EXTRA_BITS = Uint8Array.from({ length: 30 }, (_, i) => Math.max(0, (i >> 1) - 1))
const DISTANCE_BASES = bases(DISTANCE_EXTRA_BITS, 1)
const FIXED_LENGTHS = new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280)
const GZIP_FLAG = { headerCrc: 2, extra: 4, name: 8, comment: 16 }

/**
 * Inflates a stream only as far as it is asked to, which zlib's bindings cannot do cheaply. One instance
 * serves many streams without allocating. The checksum at the end of a stream is not read.
 */
export class Inflater implements LazyBytes {
  output = Buffer.allocUnsafeSlow(4096)
  length = 0

  #input: Uint8Array = this.output
  /** Counted in bits from `#start`. */
  #position = 0
  #start = 0
  #end = 0
  #block: 'none' | 'stored' | 'coded' = 'none'
  #isLastBlock = false
  #blocksLeft = 0
  #storedRemaining = 0
  readonly #lengthCode = new HuffmanCode(7)
  readonly #literalCode = new HuffmanCode(9)
  readonly #distanceCode = new HuffmanCode(6)

  reset(
    input: Uint8Array,
    start: number,
    end: number,
    format: 'zlib' | 'gzip',
    maxBlocks = 2 ** 30 - 1,
  ): void {
    // Beyond this, a position in bits would overflow 32-bit arithmetic.
    if (end - start >= 2 ** 28) throw new RussetError('too-large', 'the compressed data is over 256 MiB')
    this.#input = input
    this.#start = start
    this.#end = end
    this.#position = 0
    this.#block = 'none'
    this.#isLastBlock = false
    this.#blocksLeft = maxBlocks
    this.length = 0
    if (format === 'zlib') this.#readZlibHeader()
    else this.#readGzipHeader()
  }

  fill(length: number): boolean {
    while (this.length < length) {
      if (this.#block === 'coded') this.#inflateCoded(length)
      else if (this.#block === 'stored') this.#copyStored(length)
      else if (this.#isLastBlock) return false
      else this.#readBlockHeader()
    }
    return true
  }

  #readZlibHeader(): void {
    const method = this.#bits(8)
    const flags = this.#bits(8)
    const isValid = (method & 15) === 8 && method < 0x80 && (method * 256 + flags) % 31 === 0 && !(flags & 32)
    if (!isValid) throw damaged('no zlib header')
  }

  #readGzipHeader(): void {
    if (this.#bits(16) !== 0x8b1f || this.#bits(8) !== 8) throw damaged('no gzip header')
    const flags = this.#bits(8)
    this.#skipBytes(6)
    if (flags & GZIP_FLAG.extra) this.#skipBytes(this.#bits(16))
    if (flags & GZIP_FLAG.name) while (this.#bits(8) !== 0);
    if (flags & GZIP_FLAG.comment) while (this.#bits(8) !== 0);
    if (flags & GZIP_FLAG.headerCrc) this.#skipBytes(2)
  }

  #readBlockHeader(): void {
    if (this.#blocksLeft-- === 0) throw damaged('too many blocks')
    this.#isLastBlock = this.#bits(1) === 1
    const kind = this.#bits(2)
    if (kind === 0) {
      this.#position = (this.#position + 7) & ~7
      this.#storedRemaining = this.#bits(16)
      if ((this.#bits(16) ^ 0xffff) !== this.#storedRemaining) throw damaged('a bad stored block')
    } else if (kind === 1) this.#useFixedCodes()
    else if (kind === 2) this.#readCodes()
    else throw damaged('an unknown kind of block')
    this.#block = kind === 0 ? 'stored' : 'coded'
  }

  #useFixedCodes(): void {
    this.#literalCode.clear()
    this.#distanceCode.clear()
    for (let symbol = 0; symbol < 288; symbol++) this.#literalCode.add(symbol, FIXED_LENGTHS[symbol]!)
    for (let symbol = 0; symbol < 30; symbol++) this.#distanceCode.add(symbol, 5)
    this.#finishCodes()
  }

  #readCodes(): void {
    const counts = this.#bits(14)
    const literalCount = (counts & 31) + 257
    const total = literalCount + ((counts >> 5) & 31) + 1
    this.#readLengthCode((counts >> 10) + 4)

    const input = this.#input
    const start = this.#start
    const { table, mask } = this.#lengthCode
    const literalCode = this.#literalCode
    const distanceCode = this.#distanceCode
    literalCode.clear()
    distanceCode.clear()
    let position = this.#position
    for (let i = 0, length = -1; i < total; ) {
      const bits = peek(input, start, position)
      const entry = table[bits & mask]!
      const symbol = entry >> 4
      if (entry === 0) throw damaged('bad code lengths')
      position += entry & 15
      let until = i + 1
      if (symbol < 16) length = symbol
      else {
        const extraBits = symbol === 18 ? 7 : symbol - 14
        until = i + (symbol === 18 ? 11 : 3) + ((bits >> (entry & 15)) & ((1 << extraBits) - 1))
        position += extraBits
        if (symbol > 16) length = 0
        if (until > total || length < 0) throw damaged('bad code lengths')
        if (length === 0) i = until
      }
      for (; i < until; i++) {
        if (i < literalCount) literalCode.add(i, length)
        else distanceCode.add(i - literalCount, length)
      }
    }
    this.#moveTo(position)
    this.#finishCodes()
  }

  #readLengthCode(given: number): void {
    const code = this.#lengthCode
    code.clear()
    for (let symbol = 0; symbol < 19; symbol++) {
      const place = LENGTH_CODE_PLACES[symbol]!
      if (place < given) code.add(symbol, peek(this.#input, this.#start, this.#position + place * 3) & 7)
    }
    this.#moveTo(this.#position + given * 3)
    if (!code.finish()) throw damaged('bad code lengths')
  }

  #finishCodes(): void {
    if (!this.#literalCode.finish() || !this.#distanceCode.finish()) throw damaged('bad code lengths')
  }

  #copyStored(wanted: number): void {
    const count = Math.min(this.#storedRemaining, wanted - this.length)
    const from = this.#start + (this.#position >> 3)
    this.#skipBytes(count)
    this.#makeRoom(count)
    this.output.set(this.#input.subarray(from, from + count), this.length)
    this.length += count
    this.#storedRemaining -= count
    if (this.#storedRemaining === 0) this.#block = 'none'
  }

  #inflateCoded(wanted: number): void {
    this.#makeRoom(LONGEST_MATCH + 1)
    const { output } = this
    const input = this.#input
    const start = this.#start
    const literalCode = this.#literalCode
    const distanceCode = this.#distanceCode
    const { table: literalTable, mask: literalMask } = literalCode
    const { table: distanceTable, mask: distanceMask } = distanceCode
    const lastPosition = (this.#end - start) * 8
    const until = Math.min(wanted, output.length - LONGEST_MATCH)
    let position = this.#position
    let length = this.length

    while (length < until && position <= lastPosition) {
      const bits = peek(input, start, position)
      const entry = literalTable[bits & literalMask]! || literalCode.findLong(bits)
      const symbol = entry >> 4
      if (entry === 0 || symbol > 285) throw damaged('an unknown code')
      position += entry & 15
      if (symbol < END_OF_BLOCK) {
        output[length++] = symbol
        continue
      }
      if (symbol === END_OF_BLOCK) {
        this.#block = 'none'
        break
      }
      const lengthBits = LENGTH_EXTRA_BITS[symbol - 257]!
      const matchEnd =
        length + LENGTH_BASES[symbol - 257]! + ((bits >> (entry & 15)) & ((1 << lengthBits) - 1))
      position += lengthBits
      const next = peek(input, start, position)
      const distanceEntry = distanceTable[next & distanceMask]! || distanceCode.findLong(next)
      const distanceSymbol = distanceEntry >> 4
      if (distanceEntry === 0 || distanceSymbol > 29) throw damaged('an unknown code')
      position += distanceEntry & 15
      const distanceBits = DISTANCE_EXTRA_BITS[distanceSymbol]!
      const distance =
        DISTANCE_BASES[distanceSymbol]! + (peek(input, start, position) & ((1 << distanceBits) - 1))
      position += distanceBits
      if (distance > length) throw damaged('a match from before its start')
      for (; length < matchEnd; length++) output[length] = output[length - distance]!
    }
    this.#moveTo(position)
    this.length = length
  }

  #makeRoom(count: number): void {
    const needed = this.length + count
    if (needed > this.output.length) this.output = grownOutput(this.output, this.length, needed)
  }

  #bits(count: number): number {
    const bits = peek(this.#input, this.#start, this.#position) & ((1 << count) - 1)
    this.#moveTo(this.#position + count)
    return bits
  }

  #skipBytes(count: number): void {
    this.#moveTo(this.#position + count * 8)
  }

  #moveTo(position: number): void {
    if (position > (this.#end - this.#start) * 8) {
      throw new RussetError('bad-compression', 'the compressed data ends early')
    }
    this.#position = position
  }
}

/** At least 25 bits from a position. Those beyond the stream are junk, which `#moveTo` refuses to consume. */
function peek(input: Uint8Array, start: number, position: number): number {
  const at = start + (position >> 3)
  return (
    (input[at]! | (input[at + 1]! << 8) | (input[at + 2]! << 16) | (input[at + 3]! << 24)) >> (position & 7)
  )
}

function bases(extraBits: Uint8Array, first: number): Uint16Array {
  const result = new Uint16Array(extraBits.length).fill(first)
  for (let i = 1; i < result.length; i++) result[i] = result[i - 1]! + (1 << extraBits[i - 1]!)
  return result
}

function damaged(what: string): RussetError {
  return new RussetError('bad-compression', `the compressed data has ${what}`)
}
