import { asBuffer, int32At } from './byte-reader.ts'
import { COMPRESSED, checksumOf, HEADER_BYTES, MAGIC, SHORTEST_MATCH, STORED } from './lz4-format.ts'

/** 64 KiB, as in the game. Within such a block no match is too far back. */
const BLOCK_BITS = 16
const BLOCK_BYTES = 1 << BLOCK_BITS
const HASH_BITS = 13
/** Decoders copy several bytes at a time, and rely on a block's end being free of matches. */
const LAST_LITERALS = 5
const LAST_MATCH_START = 12

/** By the hash of four bytes: where in the block they were last seen. */
const lastSeen = new Uint16Array(1 << HASH_BITS)

/** Compresses to the block stream of lz4-java. */
export function encodeLz4(bytes: Uint8Array): Buffer {
  const input = asBuffer(bytes)
  const blocks = Math.ceil(input.length / BLOCK_BYTES)
  // Data that does not compress grows by a byte in 255 before it is stored plain instead.
  const output = Buffer.allocUnsafe(input.length + (blocks + 1) * HEADER_BYTES + BLOCK_BYTES / 128)
  let at = 0
  for (let start = 0; start < input.length; start += BLOCK_BYTES) {
    const block = input.subarray(start, start + BLOCK_BYTES)
    const length = compressBlock(block, output.subarray(at + HEADER_BYTES))
    const isSmaller = length < block.length
    if (!isSmaller) block.copy(output, at + HEADER_BYTES)
    at = writeHeader(output, at, block, isSmaller ? length : block.length)
  }
  return Buffer.from(output.subarray(0, writeHeader(output, at, input.subarray(0, 0), 0)))
}

/** Returns where the block ends. */
function writeHeader(output: Buffer, at: number, block: Buffer, storedLength: number): number {
  output.write(MAGIC, at, 'latin1')
  output[at + 8] = (storedLength < block.length ? COMPRESSED : STORED) | (BLOCK_BITS - 10)
  output.writeUInt32LE(storedLength, at + 9)
  output.writeUInt32LE(block.length, at + 13)
  output.writeUInt32LE(block.length > 0 ? checksumOf(block) : 0, at + 17)
  return at + HEADER_BYTES + storedLength
}

/** Takes the first match that it finds. Returns the compressed length. */
function compressBlock(block: Buffer, output: Buffer): number {
  lastSeen.fill(0)
  let length = 0
  let pending = 0
  for (let at = 1; at <= block.length - LAST_MATCH_START; ) {
    const word = int32At(block, at)
    const hash = Math.imul(word, 0x9e3779b1) >>> (32 - HASH_BITS)
    const distance = at - lastSeen[hash]!
    lastSeen[hash] = at
    if (int32At(block, at - distance) !== word) {
      // The longer nothing has matched, the less likely that anything will.
      at += 1 + ((at - pending) >> 6)
      continue
    }
    let end = at + SHORTEST_MATCH
    while (end < block.length - LAST_LITERALS && block[end] === block[end - distance]) end++
    while (at > pending && at > distance && block[at - 1] === block[at - 1 - distance]) at--
    const extra = end - at - SHORTEST_MATCH
    const token = length
    length = writeLiterals(block, pending, at, output, token)
    output[token]! |= Math.min(extra, 15)
    length = writeRestOfCount(output, output.writeUInt16LE(distance, length), extra)
    at = end
    pending = end
  }
  return writeLiterals(block, pending, block.length, output, length)
}

function writeLiterals(block: Buffer, start: number, end: number, output: Buffer, token: number): number {
  output[token] = Math.min(end - start, 15) << 4
  let to = writeRestOfCount(output, token + 1, end - start)
  for (let from = start; from < end; from++) output[to++] = block[from]!
  return to
}

/** What did not fit the four bits of the token. */
function writeRestOfCount(output: Buffer, start: number, count: number): number {
  let at = start
  for (let left = count - 15; left >= 0; left -= 255) output[at++] = Math.min(left, 255)
  return at
}
