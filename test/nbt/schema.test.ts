import { expect, test } from 'vitest'
import { formatSnbt, parseSnbt, schema } from '../../src/nbt/index.ts'

const Chest = schema.compound({
  Items: schema.list(schema.compound({ Slot: schema.byte, Damage: schema.optional(schema.short) })),
  seed: schema.optional(schema.long),
  open: schema.optional(schema.boolean),
  odds: schema.optional(schema.record(schema.float)),
})

test('plain values become the tags that the schema names, and come back', () => {
  const value = { Items: [{ Slot: 1, Damage: 2 }, { Slot: 3 }], seed: 4n, open: true, odds: { a: 1 } }
  const tag = Chest.toTag(value)
  expect(formatSnbt(tag)).toBe('{Items:[{Slot:1b,Damage:2s},{Slot:3b}],seed:4L,open:1b,odds:{a:1.0f}}')
  expect(Chest.fromTag(tag)).toStrictEqual(value)
})

test('unknown tags stay with their object, wherever it moves', () => {
  const chest = Chest.fromTag(parseSnbt('{x:1,Items:[{id:a,Slot:0b},{id:b,Slot:1b}],seed:1L}'))
  chest.Items.reverse()[0].Slot = 5
  chest.seed = undefined
  expect(formatSnbt(Chest.toTag(chest))).toBe('{x:1,Items:[{id:"b",Slot:5b},{id:"a",Slot:0b}]}')
  expect(formatSnbt(Chest.toTag({ Items: [] }, parseSnbt('{y:2}')))).toBe('{y:2,Items:[]}')
})

test.each([
  [() => Chest.fromTag(parseSnbt('{Items:[{}]}')), 'Items[0].Slot: it is missing'],
  [
    () => Chest.fromTag(parseSnbt('{Items:[{Slot:1}]}')),
    'Items[0].Slot: expected the type byte, but found int',
  ],
  [() => Chest.toTag({ Items: [{ Slot: 200 }] }), 'Items[0].Slot: 200 does not fit the type byte'],
  [() => Chest.toTag({ Items: 'none' }), 'Items: expected an array'],
  [() => Chest.toTag({ Items: [], sede: 1n }), 'sede: the schema has no such field'],
])('misfit %# is refused with its path', (action, message) => {
  expect(action).toThrow(message)
})
