import { expect, test } from 'vitest'
import { Lz4Decoder } from '../../src/codec/lz4.ts'

// What lz4-java 1.8 wrote for this text, in blocks of 64 bytes: one compressed, one stored, and the end mark.
const TEXT = `${'russet '.repeat(10)}apple`
const STREAM = Buffer.from(
  '4c5a34426c6f636b2011000000400000004150db067f727573736574200700215073657420724c5a34426c6f636b100b0000000b0000006113d8007573736574206170706c654c5a34426c6f636b10000000000000000000000000',
  'hex',
)

function decode(stream, length = Number.POSITIVE_INFINITY) {
  const decoder = new Lz4Decoder()
  decoder.reset(stream, 0, stream.length)
  decoder.fill(length)
  return decoder.output.toString('latin1', 0, decoder.length)
}

test("lz4-java's stream comes out whole, or only as far as asked", () => {
  expect(decode(STREAM)).toBe(TEXT)
  expect(decode(STREAM, 1).length).toBeLessThan(64)
})

test('a stream cut anywhere is refused', () => {
  for (let length = 0; length < STREAM.length; length++) {
    expect(() => decode(STREAM.subarray(0, length))).toThrow('ends early')
  }
})

test('no changed byte gives another text', () => {
  for (let at = 0; at < STREAM.length; at++) {
    const damaged = Buffer.from(STREAM).fill(STREAM[at] ^ 0x41, at, at + 1)
    let outcome
    try {
      outcome = decode(damaged)
    } catch (error) {
      outcome = error.code
    }
    expect([TEXT, 'bad-compression']).toContain(outcome)
  }
})
