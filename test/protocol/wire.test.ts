import { expect, test } from 'vitest'
import { WireReader, WireWriter } from '../../src/protocol/wire.ts'
import { hex } from '../support/raw-peer.ts'

test.each([
  ['varInt', 0, '00'],
  ['varInt', 127, '7f'],
  ['varInt', 128, '8001'],
  ['varInt', 25565, 'ddc701'],
  ['varInt', 2147483647, 'ffffffff07'],
  ['varInt', -1, 'ffffffff0f'],
  ['varInt', -2147483648, '8080808008'],
  ['bool', true, '01'],
  ['bool', false, '00'],
  ['string', '', '00'],
  ['string', 'é🥔', '06 c3a9 f09fa594'],
  ['uuid', '069a79f4-44e9-4726-a5be-fca90e38aaf5', '069a79f444e94726a5befca90e38aaf5'],
  ['varLong', 2147483648n, '8080808008'],
  ['varLong', -1n, 'ffffffffffffffffff01'],
  ['position', { x: 18357644, y: 831, z: -20882616 }, '4607632c15b4833f'],
  ['position', { x: -1, y: -64, z: 0 }, 'ffffffc000000fc0'],
  ['angle', 270, 'c0'],
  ['bitSet', 0n, '00'],
  ['bitSet', (1n << 64n) | 0x102n, '02 0000000000000102 0000000000000001'],
  [
    'properties',
    [
      { name: 'a', value: 'b', signature: 'c' },
      { name: 'd', value: '' },
    ],
    '02 0161 0162 01 0163 0164 00 00',
  ],
  ['nbt', { type: 'short', value: 258 }, '02 0102'],
])('%s %o is %s', (type, value, bytes) => {
  expect(new WireWriter()[type](value).finish()).toEqual(hex(bytes))
  const reader = new WireReader(hex(bytes))
  expect(reader[type]()).toEqual(value)
  expect(reader.remaining).toBe(0)
})

test('a bit set of fixed size starts with its lowest byte', () => {
  expect(new WireWriter().bitSet(0x80001n, 20).finish()).toEqual(hex('010008'))
  expect(new WireReader(hex('010008')).bitSet(20)).toBe(0x80001n)
})

test.each([
  ['a VarLong of eleven bytes', `${'80'.repeat(10)}01`, (reader) => reader.varLong(), 'bad-varint'],
  ['a bit set of 16 GB', 'ffffffff07', (reader) => reader.bitSet(), 'truncated'],
  ['a VarInt of six bytes', '808080808001', (reader) => reader.varInt(), 'bad-varint'],
  ['an unfinished VarInt', '80', (reader) => reader.varInt(), 'truncated'],
  ['a negative length', 'ffffffff0f', (reader) => reader.string(), 'bad-length'],
  ['a length of 2 GB', 'ffffffff07', (reader) => reader.string(), 'bad-length'],
  ['too many characters', '03 616263', (reader) => reader.string(2), 'bad-length'],
  ['a string cut short', '03 61', (reader) => reader.string(), 'truncated'],
  ['bytes left over', '00', (reader) => reader.expectEnd(), 'trailing-bytes'],
])('refuses %s', (_, bytes, read, code) => {
  expect(() => read(new WireReader(hex(bytes)))).toThrow(expect.objectContaining({ code }))
})

test('what is no UUID is not written as fewer bytes', () => {
  expect(() => new WireWriter().uuid('Steve')).toThrow("expected a UUID, not 'Steve'")
})
