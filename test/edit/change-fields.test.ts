import { expect, test } from 'vitest'
import { parseFields } from '../../src/edit/change/fields.ts'
import { formatSnbt } from '../../src/nbt/format.ts'
import { formatBlockState } from '../../src/world/chunk/block-state.ts'

const valuesOf = (text) => parseFields(text).map(({ value }) => value)

test.each([
  ['InhabitedTime=0,LastUpdate = -9223372036854775808', [0n, -(2n ** 63n)]],
  ['inhabitedtime = 1 day, 2 hours, lightpopulated = 0,', [1_872_000n, 0]],
  ['Timestamp = "2026-03-14 18:30 UTC"', [1_773_513_000]],
  ['Compression = lz4, Compression = -126', [4, 130]],
  ["Biome = Plains, Biome = 'mod:bog', Biome = 4", ['minecraft:plains', 'mod:bog', 'numeric:4']],
  [
    'DeleteSections = ":-1, 3,5:6, 9:"',
    [
      [
        [-Infinity, -1],
        [3, 3],
        [5, 6],
        [9, Infinity],
      ],
    ],
  ],
  ['DeleteSections = true, FixStatus = 1, ForceBlend = false', [[[-Infinity, Infinity]], true]],
  ['ReplaceBlocks = stone=dirt, sand=glass, FixStatus = 1', [[expect.anything(), expect.anything()], true]],
  ['DeleteStructureReference = Mineshaft, EndCity', [['mineshaft', 'end_city']]],
])('%s', (text, values) => {
  expect(valuesOf(text)).toEqual(values)
})

test.each([
  ['minecraft:stone = dirt', 'minecraft:stone', 'minecraft:dirt'],
  ["'mod:ore'='mod:rock'", 'mod:ore', 'mod:rock'],
  ["'.*_ore'=stone", 'minecraft:gold_ore', 'minecraft:stone'],
  ['minecraft:(oak|birch)_log=oak_log[axis=x]', 'minecraft:birch_log', 'minecraft:oak_log[axis=x]'],
  ['tnt={Name:"minecraft:snow",Properties:{layers:"3"}}', 'minecraft:tnt', 'minecraft:snow[layers=3]'],
  ['tnt={id:furnace,properties:{lit:true}}', 'minecraft:tnt', 'minecraft:furnace[lit=true]'],
])('ReplaceBlocks takes %s', (text, from, to) => {
  const [[rule, next]] = valuesOf(`ReplaceBlocks = ${JSON.stringify(`${text} ; {id:x,t:"a=b,c;"}, ice=air`)}`)
  expect([from, `${from}_slab`].map((name) => rule.from.test(name))).toEqual([true, false])
  expect(formatBlockState(rule.to)).toBe(to)
  expect(formatSnbt(rule.blockEntity)).toContain('"a=b,c;"')
  expect(next).toMatchObject({ to: { name: 'minecraft:air' }, blockEntity: undefined })
})

test.each([
  ['', 1, 'expected a field'],
  ['Biome = plains, Inhabited = 0', 17, 'did you mean InhabitedTime?'],
  ['Biome plains', 7, 'expected ='],
  ['Biome = planes', 9, 'did you mean plains?'],
  ['Biome = plains, desert', 9, 'one biome'],
  ['Biome = "plains" Status = full', 18, 'expected a comma'],
  ['Status = "full', 10, 'never closed'],
  ['LastUpdate = 9223372036854775808', 14, '64 bits'],
  ['Timestamp = 2040-01-01', 13, '2038'],
  ['Compression = NONE_', 15, 'GZIP, ZLIB'],
  ['DeleteEntities = yes', 18, 'true or false'],
  ['DeleteSections = 4:1', 18, 'lower section first'],
  ['DeleteSections = 1,,2', 18, 'sections such as'],
  ['ReplaceBlocks = "stone=drit"', 17, 'did you mean dirt?'],
  ['ReplaceBlocks = "stoen=dirt"', 17, 'did you mean stone?'],
  ['ReplaceBlocks = "stone="', 17, 'the block to put in its place'],
  ['ReplaceBlocks = "stone"', 17, 'expected stone=dirt'],
  ['ReplaceBlocks = "stone=dirt sand=glass"', 17, 'after stone=dirt: expected the end'],
  ['ReplaceBlocks = "\'(\'=dirt"', 17, 'regular expression'],
  ['ReplaceBlocks = "stone=chest;{Items:[]}"', 17, 'needs an id'],
  ['ReplaceBlocks = "stone={Name:chest,facing:north}"', 17, 'a Name and perhaps Properties'],
  ['Custom = "region.remove(\'x\')"', 10, 'Groovy is not supported'],
  ['Script = fix.groovy', 10, 'Groovy is not supported'],
])('%s is refused', (text, column, reason) => {
  expect(() => parseFields(text)).toThrow(
    expect.objectContaining({
      name: 'UsageError',
      code: 'bad-fields',
      place: `fields, column ${column}`,
      message: expect.stringContaining(reason),
    }),
  )
  expect(() => parseFields(text)).toThrow(`\n  ${text}\n  ${' '.repeat(column - 1)}^`)
})
