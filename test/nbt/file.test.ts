import { deflateSync, gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { nbt, parseNbtFile, parseSnbt, serializeNbtFile } from '../../src/nbt/index.ts'
import { bytesOf } from '../support/nbt.ts'

const LITTLE = '0a 0000 02 0100 61 0102 00'

test.each([
  ['0a 0001 72 02 0001 61 0201 00', '{a:513s}', { endian: 'big', name: 'r' }],
  ['0a 02 0001 61 0201 00', '{a:513s}', { endian: 'big', name: null }],
  [LITTLE, '{a:513s}', { endian: 'little', name: '' }],
  [`0a000000 0a000000 ${LITTLE}`, '{a:513s}', { endian: 'little', name: '', bedrockVersion: 10 }],
  ['08 0100 72 0500 f09f9880 00', '"😀\\x00"', { endian: 'little', name: 'r' }],
  ['05 0100 72 0000c03f', '1.5f', { endian: 'little', name: 'r' }],
  ['0b 0100 72 01000000 02000000', '[I;2]', { endian: 'little', name: 'r' }],
  ['0c 0100 72 01000000 0200000001000000', '[L;0x100000002]', { endian: 'little', name: 'r' }],
])('%s is detected, and written the same', (hex, snbt, format) => {
  const file = { tag: parseSnbt(snbt), compression: 'none', ...format }
  expect(parseNbtFile(bytesOf(hex))).toEqual(file)
  expect(serializeNbtFile(file)).toEqual(bytesOf(hex))
})

test('zlib is detected with any window', () => {
  expect(parseNbtFile(deflateSync(bytesOf(LITTLE), { windowBits: 10 })).compression).toBe('zlib')
})

test.each([
  ['', 'it is empty'],
  [`${LITTLE} 0000`, 'byte 10: the root ends with 2 bytes left over'],
  [`0a000000 ff000000 ${LITTLE}`, "byte 4: Bedrock's header promises 255 bytes, but 10 follow"],
  ['0a 0000 0c 0100 61 ffffff7f 00', 'a length of 2147483647 does not fit'],
])('the file %s is refused', (hex, message) => {
  expect(() => parseNbtFile(bytesOf(hex))).toThrow(message)
})

test('size is limited', () => {
  const tooLarge = expect.objectContaining({ code: 'too-large' })
  expect(() => parseNbtFile(gzipSync(Buffer.alloc(2000)), { maxBytes: 1000 })).toThrow(tooLarge)
  expect(() => parseNbtFile(bytesOf(LITTLE), { maxTags: 1 })).toThrow(tooLarge)
  const nineMillionCompounds = Buffer.concat([bytesOf('09 0000 0a 00895440'), Buffer.alloc(9e6)])
  expect(() => parseNbtFile(nineMillionCompounds)).toThrow('byte 8: there are more than 8,000,000 tags')
})

test('what a format cannot hold is refused', () => {
  expect(() => serializeNbtFile({ tag: nbt.string('\ud83d'), endian: 'little' })).toThrow(
    'unpaired surrogate',
  )
  expect(() => serializeNbtFile({ tag: nbt.compound(), bedrockVersion: 10 })).toThrow('needs little-endian')
})
