import { expect, onTestFinished, test, vi } from 'vitest'
import { parseQuery } from '../../src/edit/query/parse.ts'
import { tempDir } from '../support/temp.ts'

const x = (value) => ({ kind: 'axis', axis: 'x', comparator: '=', value })

test('AND binds tighter than OR, and groups tighter still', () => {
  expect(parseQuery('xPos = 1 OR xPos = 2 AND !(xPos = 3 OR (xPos = -4))')).toEqual({
    kind: 'any',
    parts: [
      x(1),
      { kind: 'all', parts: [x(2), { kind: 'not', part: { kind: 'any', parts: [x(3), x(-4)] } }] },
    ],
  })
})

test.each([
  ['xpos==1&&zPos≥2 || not(xPos<>−3)', 'xPos = 1 AND zPos >= 2 OR !(xPos != -3)'],
  ['xPos = 1\n\tand zPos = 2', 'xPos = 1 AND zPos = 2'],
  ['Palette not contains oak_log, minecraft:stone', 'Palette !contains "minecraft:oak_log,stone"'],
  ['InhabitedTime < “5 minutes”', 'InhabitedTime < 6000'],
  ['Biome contains 1', 'Biome contains plains'],
  ['Compression = -126', 'Compression = ZLIB_EXT'],
  ['Entities contains PigZombie', 'Entities contains "zombified_piglin"'],
])('%s means %s', (typed, plain) => {
  expect(parseQuery(typed)).toEqual(parseQuery(plain))
})

test.each([
  ['InhabitedTime > 1200', 1200],
  ['InhabitedTime > "1 day 2 hours 3 minutes 4 seconds"', 1_875_680],
  ['InhabitedTime > 1d2h3min4s', 1_875_680],
  ['InhabitedTime > "1 hour and 30 min"', 108_000],
  ['InhabitedTime > 1 hour, 30 min', 108_000],
  ['InhabitedTime > 1.5m', 1800],
  ['LastUpdate > "1 year 2 months"', 734_400_000],
  ['Timestamp > 1600000000', 1_600_000_000],
  ['Timestamp > 2024-02-29', new Date(2024, 1, 29) / 1000],
  ['Timestamp > "2024-02-29 13"', new Date(2024, 1, 29, 13) / 1000],
  ['Timestamp > "2024-02-29 13:14:15"', new Date(2024, 1, 29, 13, 14, 15) / 1000],
  ['Timestamp > "2024-02-29 13-14-15"', new Date(2024, 1, 29, 13, 14, 15) / 1000],
  ['Timestamp > 29.2.2024 13:14', new Date(2024, 1, 29, 13, 14) / 1000],
  ['Timestamp > Feb 29, 2024 12:30 am', new Date(2024, 1, 29, 0, 30) / 1000],
  ['Timestamp > 1st March 2024', new Date(2024, 2, 1) / 1000],
  ['Timestamp > 2020-09-13T12:26:40Z', 1_600_000_000],
  ['Timestamp > 2020-09-13T06:56:40-05:30', 1_600_000_000],
])('%s is %i', (text, value) => {
  expect(parseQuery(text).value).toBe(value)
})

test('a time can be counted back from now', () => {
  vi.setSystemTime(1_600_000_000_000)
  onTestFinished(() => void vi.useRealTimers())
  expect(parseQuery('Timestamp < 30 days ago').value).toBe(1_600_000_000 - 30 * 86_400)
})

test('a mistake gets a caret and a suggestion', () => {
  expect(() => parseQuery('xPos > 1 AND InhabtedTime < 5')).toThrow(
    [
      'query, column 14: there is no filter InhabtedTime; did you mean InhabitedTime?',
      '  xPos > 1 AND InhabtedTime < 5',
      '               ^',
    ].join('\n'),
  )
})

test.each([
  ['', 1, 'expected a filter'],
  ['xPos > 1 AND', 13, 'expected a filter'],
  ['()', 2, 'expected a filter'],
  ['(xPos > 1', 10, 'expected AND, OR or )'],
  ['xPos > 1) OR zPos > 1', 9, 'closes no group'],
  ['xPos > "1" zPos > 1', 12, 'expected AND or OR'],
  ['xPos > 1 zPos > 1', 8, 'expected a whole number'],
  ['xPos > AND zPos > 1', 8, 'expected a whole number'],
  ['!xPos > 1', 2, 'only a group'],
  ['Status > full', 8, 'Status takes one of = !='],
  ['Biome contians plains', 7, 'did you mean contains?'],
  ['Status = ful', 10, 'did you mean full?'],
  ['Palette contains diamnod_block', 18, 'did you mean diamond_block?'],
  ['Palette contains "stone', 18, 'never closed'],
  ['Palette contains ""', 18, 'expected ids'],
  ['InhabitedTime < 1,200', 17, 'expected a number of ticks'],
  ['Timestamp > 2024', 13, 'year first'],
  ['Timestamp > 01/02/2024', 13, 'year first'],
  ['Timestamp > 2023-02-29', 13, 'year first'],
  ['PlayerSpawn contains .:overwrld', 22, 'did you mean minecraft:overworld?'],
  ['Circle contains 0;0', 17, 'x;z;radius'],
  ['Selection = "nowhere.csv"', 13, 'no such file'],
  ['Custom = "return region.getInt(1) > 0"', 10, 'Groovy is not supported'],
  ['('.repeat(100_000), 101, 'deep at most'],
])('mistake %#', (text, column, reason) => {
  const error = {
    code: 'bad-query',
    place: `query, column ${column}`,
    reason: expect.stringContaining(reason),
  }
  expect(() => parseQuery(text)).toThrow(expect.objectContaining(error))
})

test("mods' ids and quoted ones are not checked", () => {
  expect(parseQuery(`Palette contains "waystones:waystone,'new_block'"`).names).toEqual([
    'waystones:waystone',
    'new_block',
  ])
})

test('a quoted path may have escaped backslashes or bare ones', () => {
  const dir = tempDir({ 'a\\b (1).csv': '' })
  for (const typed of ['a\\\\b (1).csv', 'a\\b (1).csv']) {
    expect(parseQuery(`Selection = "${typed}"`, dir).path).toBe(`${dir}/a\\b (1).csv`)
  }
})
