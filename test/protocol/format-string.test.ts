import { expect, test } from 'vitest'
import { pack, unpack, WireReader } from '../../src/protocol/index.ts'
import { hex } from '../support/raw-peer.ts'

test.each([
  ['', [], ''],
  ['124', [-1, 258, -2], 'ff0102fffffffe'],
  ['8', [-(2n ** 63n)], '8000000000000000'],
  ['ii', [300, -1], 'ac02ffffffff0f'],
  ['II', [2n ** 63n - 1n, -1n], 'ffffffffffffffff7fffffffffffffffffff01'],
  ['sB', ['é', hex('00ff')], '02c3a90200ff'],
])('"%s" is written and read as the game has it', (format, values, bytes) => {
  expect(pack(format, ...values)).toEqual(hex(bytes))
  expect(unpack(format, hex(bytes))).toEqual(values)
})

test('unsigned values, and numbers for longs, are written too', () => {
  expect(pack('128I', 255, 65_535, 1, 128)).toEqual(hex('ffffff00000000000000018001'))
})

test.each([
  ['1', [256], 'value 1 of "1": 256 does not fit 8 bits'],
  ['11', [0, -129], 'value 2 of "11": -129 does not fit 8 bits'],
  ['i', [2 ** 32], 'does not fit 32 bits'],
  ['4', [1.5], 'expected a whole number'],
  ['8', [2 ** 53], 'expected a whole number'],
  ['s', [1], 'expected a string'],
  ['s', ['x'.repeat(32_768)], 'at most 32767'],
  ['B', ['00'], 'expected bytes'],
  ['ii', [1], 'takes 2 values, not 1'],
  ['3', [1], '"3" in "3" is none of 1 2 4 8 i I s B'],
])('packing "%s" refuses what does not fit (%#)', (format, values, message) => {
  expect(() => pack(format, ...values)).toThrow(message)
})

test.each([
  ['4', '0000', 'truncated'],
  ['1', '0000', 'trailing-bytes'],
  ['B', 'ffffffff07', 'bad-length'],
  ['i', 'ffffffffff', 'bad-varint'],
])('unpacking "%s" from %s is %s', (format, bytes, code) => {
  expect(() => unpack(format, hex(bytes))).toThrow(expect.objectContaining({ code }))
})

test('a reader goes on after the last value, and bytes are copies', () => {
  const reader = new WireReader(hex('01aa07'))
  const [bytes] = unpack('B', reader)
  reader.bytes[1] = 0
  expect([bytes, reader.u8()]).toEqual([hex('aa'), 7])
})
