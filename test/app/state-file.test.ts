import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { StateFile } from '../../src/app/state-file.ts'
import { tempDir } from '../support/temp.ts'

test('a state that cannot be read is set aside, not overwritten', () => {
  const text = '{ "version": 1, "aliasKey": "kept", '
  const dir = tempDir({ 'state.json': text })
  const warnings = []
  const state = new StateFile(dir, (message) => warnings.push(message))
  expect(state.current.unsaved).toBe(true)
  for (const aliasKey of ['first', 'second']) state.update({ aliasKey })
  expect(readFileSync(join(dir, 'state.json.unreadable'), 'utf8')).toBe(text)
  expect(JSON.parse(readFileSync(join(dir, 'state.json'), 'utf8')).aliasKey).toBe('second')
  expect(warnings).toEqual([expect.stringContaining('kept as state.json.unreadable')])
})
