import { expect, test } from 'vitest'
import { AddressRanges, plainAddress } from '../../src/proxy/addresses/ip.ts'

test.each([
  ['::ffff:203.0.113.9', '203.0.113.9'],
  ['2001:DB8:0:0:0:0:0:1', '2001:db8::1'],
  ['fe80::1%eth0', 'fe80::1'],
  ['010.0.0.1', undefined],
  ['Steve', undefined],
  ['12345', undefined],
])('the plain form of %s is %s', (text, plain) => {
  expect(plainAddress(text)).toBe(plain)
})

test('ranges hold their own addresses, and none of the other family', () => {
  const ranges = new AddressRanges(['10.0.0.0/9', '203.0.113.9', 'fd00::/64'])
  const inside = ['10.127.255.255', '203.0.113.9', 'fd00::ffff:0:0:1']
  const outside = ['10.128.0.0', '203.0.113.10', 'fd00:0:0:1::1', 'a00::', '253.0.0.0']
  expect([...inside, ...outside].filter((address) => ranges.includes(address))).toEqual(inside)
})
