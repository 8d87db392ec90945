import { expect, test } from 'vitest'
import { GuestList } from '../../src/server/guest-list.ts'
import { tempDir, writeFiles } from '../support/temp.ts'

const uuidOf = (digit) => `${digit.repeat(8)}-0000-4000-8000-000000000000`
const [ann, bob, cy, dee] = ['Ann', 'Bob', 'Cy', 'Dee'].map((name) => ({
  name,
  uuid: uuidOf(name[0].toLowerCase()),
}))
const FILES = {
  'server.properties': 'white-list=true',
  'whitelist.json': JSON.stringify([ann, dee]),
  'ops.json': JSON.stringify([bob, cy]),
  'banned-players.json': JSON.stringify([
    { ...cy, expires: 'forever' },
    { ...dee, expires: '2020-01-31 12:00:00 +0100' },
  ]),
}
const account = (who) => ({ ...who, isAuthenticated: true })
const claim = (name) => ({ name, uuid: undefined, isAuthenticated: false })
const UNLISTED = 'not on the whitelist'

test.each([
  ['a listed account', account(ann), undefined],
  ['that account under a new name', account({ ...ann, name: 'Anna' }), undefined],
  ['another account that has taken the name', account({ ...ann, uuid: uuidOf('e') }), UNLISTED],
  ['an operator', account(bob), undefined],
  ['a banned operator', account(cy), 'banned'],
  ['a ban that has run out', account(dee), undefined],
  ['a claim to a listed name', claim('ann'), undefined],
  ['a claim to a banned name', claim('Cy'), 'banned'],
  ['a claim to another name', claim('Eve'), UNLISTED],
])('%s', (_, guest, objection) => {
  expect(new GuestList(tempDir(FILES), expect.unreachable).objectionTo(guest)).toBe(objection)
})

test('follows the files as people save them, and keeps a list that has become unreadable', () => {
  const dir = tempDir(FILES)
  const warnings = []
  const guests = new GuestList(dir, (warning) => warnings.push(warning))
  const objections = () => ['Eve', 'Cy'].map((name) => guests.objectionTo(claim(name)))
  expect(objections()).toEqual([UNLISTED, 'banned'])
  const list = `\ufeff${JSON.stringify([{ name: 'Eve', uuid: uuidOf('E') }], null, 2).replaceAll('\n', '\r\n')}`
  writeFiles(dir, { 'whitelist.json': Buffer.from(list, 'utf16le'), 'banned-players.json': '[{' })
  expect(objections()).toEqual([undefined, 'banned'])
  expect(warnings).toEqual([expect.stringContaining('banned-players.json cannot be read')])
  writeFiles(dir, { 'whitelist.json': '[]', 'server.properties': 'white-list=false' })
  expect(objections()).toEqual([undefined, 'banned'])
})
