import { randomBytes } from 'node:crypto'
import { deflateSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { Inflater } from '../../src/codec/inflate.ts'
import { readyBytes } from '../../src/codec/lazy-bytes.ts'
import { serializeNbt } from '../../src/nbt/binary.ts'
import { NbtScanner } from '../../src/nbt/scan.ts'
import { bytesOf, nbtBytes, plainNbt } from '../support/nbt.ts'

const scan = (bytes, wanted) =>
  plainNbt(serializeNbt({ name: '', tag: new NbtScanner(wanted).scan(readyBytes(bytes)) }))

const clutter = {
  flag: true,
  long: 5n,
  double: 0.5,
  text: 'wanted',
  bytes: Uint8Array.of(1, 2),
  ints: Int32Array.of(1),
  longs: BigInt64Array.of(1n),
  lists: [[1, 2], ['a'], []],
  nested: { wanted: 0 },
}

test('only the wanted tags are returned, and a name counts only at its own level', () => {
  expect(scan(nbtBytes({ ...clutter, wanted: 7 }), { wanted: true, absent: true })).toEqual({ wanted: 7 })
})

test('a choice reaches into compounds, lists and any name', () => {
  const bytes = nbtBytes({ starts: { a: { parts: [{ box: 1, ...clutter }, { box: 2 }] }, b: { id: 'x' } } })
  expect(scan(bytes, { starts: { '*': { parts: { box: true } } } })).toEqual({
    starts: { a: { parts: [{ box: 1 }, { box: 2 }] }, b: {} },
  })
})

test('a scan that has enough inflates no further', () => {
  const stream = deflateSync(nbtBytes({ wanted: 7, bulk: randomBytes(50_000), late: 1 }))
  const inflater = new Inflater()
  inflater.reset(stream, 0, stream.length, 'zlib')
  const found = new NbtScanner({ wanted: true, late: true }).scan(inflater, (root) => root.value.size > 0)
  expect([...found.value.keys()]).toEqual(['wanted'])
  expect(inflater.length).toBeLessThan(400)
})

test('data cut anywhere is refused', () => {
  const bytes = nbtBytes(clutter)
  for (let length = 0; length < bytes.length; length++) {
    expect(() => scan(bytes.subarray(0, length), { text: true })).toThrow(/ends inside a tag/)
  }
})

test.each([
  ['0a0000 0d0000', /13 is not a tag type/],
  ['0a0000 070000 ffffffff 00', /negative/],
  ['0a0000 090000 00 7fffffff 00', /0 is not a tag type/],
  [`0a0000${'0a0000'.repeat(600)}`, /nested more than 512/],
  ['080000 0000', /root is not a compound/],
])('bad input %# is refused even where it is skipped', (hex, message) => {
  expect(() => scan(bytesOf(hex), {})).toThrow(message)
})
