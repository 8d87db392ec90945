import { expect, test } from 'vitest'
import { Operators } from '../../src/server/operators.ts'
import { tempDir, writeFiles } from '../support/temp.ts'

const ANN = { uuid: '0f5e1b7c-3a52-4c0e-9d41-6b8f2a7c9e10', name: 'Ann', level: 4 }
const listing = (...entries) => ({ 'ops.json': JSON.stringify(entries, null, 2) })

test('goes by the UUID, and by the name only where none is known', () => {
  const dir = tempDir(listing({ name: 'Bob' }, { ...ANN, uuid: ANN.uuid.toUpperCase() }))
  const operators = new Operators(dir, expect.unreachable)
  expect(operators.includes({ ...ANN, name: 'Renamed' })).toBe(true)
  expect(operators.includes({ ...ANN, uuid: ANN.uuid.replace('0f', '1f') })).toBe(false)
  expect(['Ann', 'ann', 'Bob'].filter((name) => operators.includes({ name }))).toEqual(['Ann'])
})

test('follows the file, and keeps its last reading while it is damaged', () => {
  const dir = tempDir()
  const warnings = []
  const operators = new Operators(dir, (warning) => warnings.push(warning))
  const isOperatorWith = (files) => {
    writeFiles(dir, files)
    return operators.includes(ANN)
  }
  expect([{}, listing(ANN), { 'ops.json': '[{' }, listing()].map(isOperatorWith)).toEqual([
    false,
    true,
    true,
    false,
  ])
  expect(warnings).toEqual([expect.stringContaining('ops.json cannot be read')])
})

test('an entry whose level gives no commands makes no operator', () => {
  const counts = (level) =>
    new Operators(tempDir(listing({ ...ANN, level })), expect.unreachable).includes(ANN)
  expect([undefined, 0, 1, 2, '3', 4].filter(counts)).toEqual([2, '3', 4])
})
