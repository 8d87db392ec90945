import { asBuffer } from './byte-reader.ts'
import { RussetError } from './errors.ts'
import { grownOutput, type LazyBytes } from './lazy-bytes.ts'
import { COMPRESSED, checksumOf, HEADER_BYTES, MAGIC, SHORTEST_MATCH, STORED } from './lz4-format.ts'

/**
 * Decompresses the block stream of lz4-java only as far as it is asked to. A block's checksum is checked once
 * its last byte is out.
 */
export class Lz4Decoder implements LazyBytes {
  output = Buffer.allocUnsafeSlow(4096)
  length = 0

  #input: Buffer = this.output
  #at = 0
  #end = 0
  #hasEnded = false
  #block = { inputEnd: 0, outputStart: 0, outputEnd: 0, checksum: 0 }

  reset(input: Uint8Array, start: number, end: number): void {
    this.#input = asBuffer(input)
    this.#at = start
    this.#end = end
    this.#hasEnded = false
    this.#block.inputEnd = start
    this.length = 0
  }

  fill(length: number): boolean {
    while (this.length < length && !this.#hasEnded) {
      if (this.#at === this.#block.inputEnd) this.#startBlock()
      else this.#decodeSequence()
      if (this.#at === this.#block.inputEnd) this.#checkBlock()
    }
    return this.length >= length
  }

  #startBlock(): void {
    const input = this.#input
    const at = this.#at
    if (at + HEADER_BYTES > this.#end) throw damaged('ends early')
    if (input.toString('latin1', at, at + MAGIC.length) !== MAGIC) throw damaged('has no block header')
    const token = input[at + 8]!
    const method = token & 0xf0
    const inputLength = input.readUInt32LE(at + 9)
    const outputLength = input.readUInt32LE(at + 13)
    if ((method !== STORED && method !== COMPRESSED) || outputLength > 1 << (10 + (token & 15))) {
      throw damaged('has a bad block header')
    }
    this.#at += HEADER_BYTES
    if (inputLength > this.#end - this.#at) throw damaged('ends early')
    const outputEnd = this.length + outputLength
    const checksum = input.readUInt32LE(at + 17)
    this.#block = { inputEnd: this.#at + inputLength, outputStart: this.length, outputEnd, checksum }
    if (outputEnd > this.output.length) this.output = grownOutput(this.output, this.length, outputEnd)
    this.#hasEnded = inputLength === 0
    if (method === STORED) this.#copyLiterals(inputLength)
  }

  #decodeSequence(): void {
    const token = this.#nextByte()
    this.#copyLiterals(this.#extended(token >> 4))
    if (this.#at === this.#block.inputEnd) return
    const distance = this.#nextByte() | (this.#nextByte() << 8)
    const end = this.length + SHORTEST_MATCH + this.#extended(token & 15)
    if (distance === 0 || distance > this.length - this.#block.outputStart || end > this.#block.outputEnd) {
      throw damaged('has a match outside its block')
    }
    const { output } = this
    for (let to = this.length; to < end; to++) output[to] = output[to - distance]!
    this.length = end
  }

  #copyLiterals(count: number): void {
    const { output, length } = this
    const input = this.#input
    const from = this.#at
    if (from + count > this.#block.inputEnd || length + count > this.#block.outputEnd) {
      throw damaged('overruns a block')
    }
    for (let i = 0; i < count; i++) output[length + i] = input[from + i]!
    this.#at += count
    this.length += count
  }

  #extended(count: number): number {
    for (let more = count === 15; more; ) {
      const byte = this.#nextByte()
      count += byte
      more = byte === 255
    }
    return count
  }

  #nextByte(): number {
    if (this.#at >= this.#block.inputEnd) throw damaged('overruns a block')
    return this.#input[this.#at++]!
  }

  #checkBlock(): void {
    const { outputStart, outputEnd, checksum } = this.#block
    if (this.length !== outputEnd) throw damaged('has a block of the wrong length')
    if (this.#hasEnded) return
    const actual = checksumOf(this.output.subarray(outputStart, outputEnd))
    if (actual !== checksum) throw damaged('has a wrong checksum')
  }
}

function damaged(how: string): RussetError {
  return new RussetError('bad-compression', `the LZ4 data ${how}`)
}
