import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { deflateSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { ByteReader } from '../../src/codec/byte-reader.ts'
import { ByteWriter } from '../../src/codec/byte-writer.ts'
import { parseNbt, readTag, serializeNbt, writeTag } from '../../src/nbt/binary.ts'
import { numberIn, valueIn } from '../../src/nbt/tags.ts'
import { CORPUS, withCorpus } from '../support/corpus.ts'
import { bytesOf } from '../support/nbt.ts'

const byte = (value) => ({ type: 'byte', value })

describe.each([
  ['01 ff', byte(-1)],
  ['02 8000', { type: 'short', value: -32768 }],
  ['03 7fffffff', { type: 'int', value: 2147483647 }],
  ['04 8000000000000001', { type: 'long', value: -9223372036854775807n }],
  ['05 3fc00000', { type: 'float', value: 1.5 }],
  ['06 8000000000000000', { type: 'double', value: -0 }],
  ['05 7fc00000', { type: 'float', value: Number.NaN }],
  ['05 7f800001', { type: 'float', value: Number.NaN, nanBits: 0x7f800001n }],
  ['06 fff8000000000000', { type: 'double', value: Number.NaN, nanBits: 0xfff8000000000000n }],
  ['07 00000002 01fe', { type: 'byteArray', value: Int8Array.of(1, -2) }],
  ['08 000b c080 41 c3a9 eda0bd edb880', { type: 'string', value: '\0Aé😀' }],
  ['08 0003 eda0bd', { type: 'string', value: '\ud83d' }],
  ['09 01 00000002 0102', { type: 'list', elementType: 'byte', value: [byte(1), byte(2)] }],
  ['09 00 00000000', { type: 'list', elementType: 'end', value: [] }],
  ['09 0a 00000000', { type: 'list', elementType: 'compound', value: [] }],
  [
    '0a 01 0009 5f5f70726f746f5f5f 01 01 0001 30 02 00',
    {
      type: 'compound',
      value: new Map([
        ['__proto__', byte(1)],
        ['0', byte(2)],
      ]),
    },
  ],
  ['0b 00000002 00000001 fffffffe', { type: 'intArray', value: Int32Array.of(1, -2) }],
  ['0c 00000001 0102030405060708', { type: 'longArray', value: BigInt64Array.of(0x0102030405060708n) }],
])('%s', (hex, tag) => {
  test('is read to its end', () => {
    const reader = new ByteReader(bytesOf(hex))
    expect(readTag(reader)).toEqual(tag)
    expect(reader.remaining).toBe(0)
  })

  test('is written', () => {
    const writer = new ByteWriter(1)
    writeTag(writer, tag)
    expect(writer.finish()).toEqual(bytesOf(hex))
  })
})

test.each([
  ['0d', /13 is not a tag type/],
  ['03 0000', /byte 1: 4 bytes are needed but 2 remain/],
  ['0c 7fffffff 00', /byte 1: a length of 2147483647 does not fit/],
  ['07 ffffffff', /length of -1/],
  ['09 00 00000001 00', /0 is not a tag type/],
  ['08 0002 c341', /byte 4: .* modified UTF-8/],
  ['08 0001 80', /modified UTF-8/],
  [`09${'09 00000001'.repeat(600)}`, /nested more than 512 deep/],
])('bad input %# is refused', (hex, message) => {
  expect(() => readTag(new ByteReader(bytesOf(hex)))).toThrow(message)
})

test.each([
  [{ type: 'list', elementType: 'int', value: [byte(1)] }, /list of int holds a tag of type byte/],
  [{ type: 'string', value: 'é'.repeat(40_000) }, /80000 bytes/],
  [byte(200), /out of range/],
  [{ type: 'int', value: 1.5 }, /out of range/],
  [{ type: 'long', value: 1 }, /out of range/],
  [{ type: 'float', value: 1e39 }, /out of range/],
  [{ type: 'string', value: 5 }, /expected a string/],
  [{ type: 'intArray', value: [1] }, /wrong kind of value/],
  [{ type: 'longArray', value: Int32Array.of(1) }, /wrong kind of value/],
  [{ type: 'integer', value: 1 }, /integer is not a tag type/],
])('bad tag %# is not written', (tag, message) => {
  expect(() => serializeNbt({ name: '', tag })).toThrow(message)
})

test('strings that differ in one byte are never taken for each other', () => {
  const texts = Array.from({ length: 70 }, (_, length) =>
    Array.from({ length }, (_, at) =>
      [...'bcd\0é'].map((char) => 'a'.repeat(at) + char + 'a'.repeat(length - at - 1)),
    ),
  ).flat(2)
  const value = [...texts, ...texts].map((text) => ({ type: 'string', value: text }))
  const read = parseNbt(serializeNbt({ name: '', tag: { type: 'list', elementType: 'string', value } }))
  expect(read.tag.value.map(({ value }) => value).join()).toBe([...texts, ...texts].join())
})

test('neither tags nor written bytes change with what is read or written later', () => {
  const bytes = bytesOf('09 0000 07 00000002 00000001 01 00000001 02')
  const root = parseNbt(bytes)
  const written = serializeNbt(root)
  serializeNbt({ name: 'other', tag: byte(9) })
  expect(written).toEqual(bytes)
  bytes.fill(0)
  root.tag.value[0].value.fill(7)
  expect(root.tag.value.map(({ value }) => [...value])).toEqual([[7], [2]])
})

test('compression is detected', () => {
  const plain = bytesOf('01 0001 61 07')
  for (const bytes of [plain, gzipSync(plain), deflateSync(plain)]) {
    expect(parseNbt(bytes)).toEqual({ name: 'a', tag: byte(7) })
  }
  expect(() => parseNbt(gzipSync(plain).subarray(0, 14))).toThrow(/does not decompress/)
})

test('getters do not turn a missing tag into zero', () => {
  const { tag } = parseNbt(bytesOf('0a 0000 01 0001 61 00 08 0001 62 0000 00'))
  expect(['a', 'b', 'c'].map((name) => numberIn(tag, name))).toEqual([0, undefined, undefined])
  expect(valueIn(tag, 'a', 'int')).toBeUndefined()
})

withCorpus('real files', () => {
  const read = (name) => readFileSync(join(CORPUS, 'nbt', name))

  test('bigtest has its published values', () => {
    const { name, tag } = parseNbt(read('bigtest.nbt'))
    expect(name).toBe('Level')
    expect(valueIn(tag, 'longTest', 'long')).toBe(9223372036854775807n)
    expect(valueIn(tag, 'stringTest', 'string')).toBe('HELLO WORLD THIS IS A TEST STRING ÅÄÖ!')
  })
})
