import { NbtTag } from 'deepslate/nbt'
import { expect, test } from 'vitest'
import {
  formatJson,
  formatLosslessJson,
  formatSnbt,
  nbt,
  parseJson,
  parseLosslessJson,
  parseSnbt,
} from '../../src/nbt/index.ts'

test.each([
  ['0b', nbt.byte(0)],
  ['0b101', nbt.int(5)],
  ['0xbad', nbt.int(0xbad)],
  ['0x1b', nbt.int(27)],
  ['0xFFFFFFFF', nbt.int(-1)],
  ['-0x11sb', nbt.byte(-17)],
  ['240ub', nbt.byte(-16)],
  ['+1_000S', nbt.short(1000)],
  ['7i', nbt.int(7)],
  ['-9223372036854775808l', nbt.long(-(2n ** 63n))],
  ['.1', nbt.double(0.1)],
  ['1.', nbt.double(1)],
  ['1e3', nbt.double(1000)],
  ['1_2.5E-1f', nbt.float(1.25)],
  ['01d', nbt.double(1)],
  ['-Infinityf', nbt.float(-Infinity)],
  ['TRUE', nbt.byte(1)],
  ['bool(0.5)', nbt.byte(1)],
  [
    'uuid(f81d4fae-7dec-11d0-a765-00a0c91e6bf6)',
    nbt.intArray([-132296786, 2112623056, -1486552928, -920753162]),
  ],
  ['stone_1.a', nbt.string('stone_1.a')],
  [String.raw`'\x41\u00e9\U0001F600\N{Snowman}\s\t\'"\\'`, nbt.string('Aé😀☃ \t\'"\\')],
  ['[B; 1, 2B, 255ub,]', nbt.byteArray([1, 2, -1])],
  ['[ L ; 1b, 2i, 3000000000 ]', nbt.longArray([1, 2, 3e9])],
  ['[I;]', nbt.intArray()],
  ['[B]', nbt.list([nbt.string('B')])],
  ['{ 1 : a ,\r\n}', nbt.compound({ 1: nbt.string('a') })],
  ['[1, {}]', nbt.list([nbt.compound({ '': nbt.int(1) }), nbt.compound()])],
])('the SNBT %s is read', (text, tag) => {
  expect(parseSnbt(text)).toEqual(tag)
})

test.each([
  ['', 'line 1, column 1: expected a value, but found the end'],
  ['{a: 1,\n  b 2}', "line 2, column 5: expected ':', but found '2'"],
  ['{a:1,,}', 'column 6: expected a key'],
  ['{a:1,a:2}', "column 6: the key 'a' is there twice"],
  ['[1 2]', "column 4: expected ',' or ']'"],
  ['128b', '128 does not fit the type byte'],
  ['2147483648', 'does not fit the type int'],
  ['-1ub', 'does not fit an unsigned byte'],
  ['1e39f', 'does not fit the type float'],
  ['1e999', 'does not fit the type double'],
  ['007', 'leading zero'],
  ['1_', 'is not a number'],
  ['1.2.3', 'as a string it needs quotes'],
  ['[B;1b,128b]', 'column 7: 128 does not fit'],
  ['[L;9223372036854775808L]', 'does not fit the type long'],
  ['[I;1L]', "an array of ints cannot hold '1L'"],
  ['["a', 'column 2: this string is never closed'],
  ['"\\q"', 'starts no valid escape'],
  ['"\\U00110000"', 'is not a character'],
  ['"\\N{no such thing}"', 'is not a character'],
  ['uuid(1)', 'takes a UUID'],
  ['{}\x1b', "expected the end, but found '\\u001b'"],
  ['['.repeat(9999), 'column 513: tags are nested more than 512 deep'],
  ['bool('.repeat(9999), 'nested more than 512 deep'],
])('bad SNBT %# is refused', (text, message) => {
  expect(() => parseSnbt(text)).toThrow(
    expect.objectContaining({ code: 'bad-snbt', message: expect.stringContaining(message) }),
  )
})

test('SNBT is printed compact, pretty or cut off', () => {
  const text = `{a:[1.0d,0.1f],"b c":{d:['"',"e"],f:[I;1,2]},g:[]}`
  const tag = parseSnbt(text)
  expect(formatSnbt(tag)).toBe(text)
  expect(formatSnbt(tag, { depth: 2 })).toBe('{a:[1.0d,0.1f],"b c":{d:[...],f:[I;...]},g:[]}')
  expect(formatSnbt(parseSnbt('{a:[1,2],b:[{c:[B;1b,2b]}]}'), { pretty: true })).toBe(
    '{\n  a: [1, 2],\n  b: [\n    {\n      c: [B; 1b, 2b]\n    }\n  ]\n}',
  )
})

test("deepslate reads Russet's SNBT, and Russet deepslate's", () => {
  const text = `{a:-1b,b:2s,c:9007199254740993L,d:0.5f,e:1.5d,"f g":'say "\\\\"',h:[{i:[B;1b]},{}],j:[I;-1]}`
  expect(
    formatSnbt(parseSnbt(NbtTag.fromString(formatSnbt(parseSnbt(text), { pretty: true })).toString())),
  ).toBe(text)
})

test('plain JSON keeps order and digits, and guesses types', () => {
  const tag = parseJson('{"2":9007199254740993,"1":[1,2.5],"__proto__":1.0,"b":true,"m":[1,"\\u00e9\\n"]}')
  expect(formatSnbt(tag)).toBe('{2:9007199254740993L,1:[1.0d,2.5d],__proto__:1.0d,b:1b,m:[1,"é\\n"]}')
  expect(formatJson(tag)).toBe('{"2":9007199254740993,"1":[1.0,2.5],"__proto__":1.0,"b":1,"m":[1,"é\\n"]}')
})

test.each([
  ['{"a":\nnull}', 'line 2, column 1: NBT has no null'],
  ['{a:1}', `column 2: expected '"'`],
  ['9223372036854775808', 'does not fit the type long'],
  ['1e999', 'too large'],
  ['['.repeat(9999), 'nested more than 512 deep'],
])('bad JSON %# is refused', (text, message) => {
  expect(() => parseJson(text)).toThrow(message)
})

test('lossless JSON keeps the bits of a NaN, and the deepest tree', () => {
  const nans = nbt.compound({
    f: { type: 'float', value: Number.NaN, nanBits: 0xffc00001n },
    d: { type: 'double', value: Number.NaN, nanBits: 0x7ff0000000000001n },
  })
  expect(parseLosslessJson(formatLosslessJson({ tag: nans })).tag).toEqual(nans)
  const deep = `${'['.repeat(512)}[I;1]${']'.repeat(512)}`
  expect(formatSnbt(parseLosslessJson(formatLosslessJson({ tag: parseSnbt(deep) })).tag)).toBe(deep)
})

test.each([
  ['"value":1', '"value":300', 'a[0]: 300 does not fit the type byte'],
  ['"value":1', '"value":1,"b":2', "a[0]: the key 'b' does not belong here"],
  ['"elementType":"byte"', '"elementType":"int"', 'a: a list of int holds a tag of type byte'],
  ['"version":1', '"version":2', '"version" is not 1'],
  ['"gzip"', '"zip"', '"compression" must be one of'],
])('lossless JSON with %s changed to %s is refused', (from, to, message) => {
  expect(() =>
    parseLosslessJson(formatLosslessJson({ tag: parseSnbt('{a:[1b]}') }).replace(from, to)),
  ).toThrow(message)
})
