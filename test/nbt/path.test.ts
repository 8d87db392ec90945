import { expect, test } from 'vitest'
import { deleteTags, formatSnbt, getTag, getTags, parseSnbt, setTag, setValue } from '../../src/nbt/index.ts'

const TREE =
  '{Items:[{Slot:0b,id:"a",t:[1,2]},{Slot:1b,id:"b",t:[]}],a.b:1,a:{b:2,"m:n":3},u:[I;4,5],mix:[6,"x"]}'

test.each([
  ['Items[{Slot:0b}].id', '"a"'],
  ['Items[{Slot:0}].id', ''],
  ['Items[].id', '"a" "b"'],
  ['Items[-1].Slot', '1b'],
  ['Items[2]', ''],
  ['Items[-3]', ''],
  ['Items[{t:[2]}].id', '"a"'],
  ['Items[{t:[]}].id', '"b"'],
  ['Items.[0].t[1]', '2'],
  ['a.b', '2'],
  ['"a.b"', '1'],
  [['a.b'], '1'],
  [['u', 1], '5'],
  ['a.m:n', '3'],
  ['a{b:2}.b', '2'],
  ['a{b:3}', ''],
  ['{a:{b:2}}.u[]', '4 5'],
  ['{a:{b:9}}.u', ''],
  ['mix[]', '6 "x"'],
  ['a.b.c', ''],
])('%j leads to %s', (path, found) => {
  expect(
    getTags(parseSnbt(TREE), path)
      .map((tag) => formatSnbt(tag))
      .join(' '),
  ).toBe(found)
})

test.each(['a..b', 'a.', '.a', 'a[', 'a[x]', 'a b', 'a[0]b', 'a.{}', '"a', [0.5]].map((path) => [path]))(
  '%j is no path',
  (path) => {
    expect(() => getTags(parseSnbt(TREE), path)).toThrow(expect.objectContaining({ code: 'bad-path' }))
  },
)

test('getTag gives one tag or none', () => {
  expect(getTag(parseSnbt(TREE), 'nothing')).toBeUndefined()
  expect(() => getTag(parseSnbt(TREE), 'Items[]')).toThrow('Items[]: it leads to 2 tags')
})

test.each([
  ['{a:1b,b:2}', 'a', 7, '{a:7b,b:2}'],
  ['{a:1L}', 'a', 7, '{a:7L}'],
  ['{a:[1f,2f]}', 'a', [1, 0.1, 3], '{a:[1.0f,0.1f,3.0f]}'],
  ['{a:[B;1b]}', 'a', [2, 3], '{a:[B;2b,3b]}'],
  ['{a:[L;1L,2L]}', 'a[-1]', 3, '{a:[L;1L,3L]}'],
  ['{a:{b:1s,c:1}}', 'a', { b: 2, d: true }, '{a:{b:2s,d:1b}}'],
  ['{a:[{n:1b},{n:2s}]}', 'a[].n', 0, '{a:[{n:0b},{n:0s}]}'],
  ['{}', 'a.b[{id:1b}].c', 2 ** 40, '{a:{b:[{id:1b,c:1099511627776L}]}}'],
  ['{a:[]}', 'a[]', 'x', '{a:["x"]}'],
  ['{a:[1b,"x"]}', 'a[0]', 2, '{a:[2b,"x"]}'],
])('in %s, setting %s keeps the types', (before, path, value, after) => {
  const root = parseSnbt(before)
  setValue(root, path, value)
  expect(formatSnbt(root)).toBe(after)
})

test.each([
  ['{a:[{n:1},{n:1b}]}', 'a[].n', 300, 'a[1].n: 300 does not fit the type byte'],
  ['{a:1}', 'a', 1.5, '1.5 does not fit the type int'],
  ['{a:1L}', 'a', 2 ** 60, 'does not fit the type long'],
  ['{a:1.0d}', 'a', 2n ** 53n + 1n, 'does not fit the type double'],
  ['{a:1}', 'a', '1', 'a: expected the type int, but found string'],
  ['{}', 'a', { b: null }, 'Null has no tag type'],
  ['{}', 'a.b[0]', 1, 'it leads nowhere'],
  ['{a:1}', 'a.b', 1, 'it leads nowhere'],
  ['{}', '', 1, 'the root cannot be replaced'],
])('in %s, setting %s to %s fails and changes nothing', (before, path, value, message) => {
  const root = parseSnbt(before)
  expect(() => setValue(root, path, value)).toThrow(message)
  expect(formatSnbt(root)).toBe(before)
})

test('setTag puts copies of any type, but makes no list mixed', () => {
  const root = parseSnbt('{a:[{n:1},{n:2}],Pos:[1.0d,2.0d]}')
  expect(setTag(root, 'a[].n', parseSnbt('{x:1}'))).toBe(2)
  setValue(root, 'a[0].n.x', 2)
  expect(() => setTag(root, 'Pos[1]', parseSnbt('3'))).toThrow('Pos: the list would hold both double and int')
  expect(formatSnbt(root)).toBe('{a:[{n:{x:2}},{n:{x:1}}],Pos:[1.0d,2.0d]}')
})

test.each([
  ['a[{n:1}]', 2, '{a:[{n:2}],b:[I;1,2]}'],
  ['a[].n', 3, '{a:[{},{},{}],b:[I;1,2]}'],
  ['b[0]', 1, '{a:[{n:1},{n:2},{n:1}],b:[I;2]}'],
  ['c.d', 0, '{a:[{n:1},{n:2},{n:1}],b:[I;1,2]}'],
])('deleting %s', (path, count, after) => {
  const root = parseSnbt('{a:[{n:1},{n:2},{n:1}],b:[I;1,2]}')
  expect(deleteTags(root, path)).toBe(count)
  expect(formatSnbt(root)).toBe(after)
})
