import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { compileOutside, examplesIn } from '../../support/examples.ts'

test('the examples of the guide to blocks compile and print what they say', () => {
  const examples = examplesIn('docs/blocks.md')
  const cwd = compileOutside(examples)
  const env = { ...process.env, FORCE_COLOR: '0' }
  const printed = examples.map((_, index) =>
    String(execFileSync(process.execPath, [`${index}.mjs`], { cwd, env })),
  )
  expect(printed).toHaveLength(4)
  expect(printed).toEqual(examples.map((code) => code.match(/(?<=^console\.log.* \/\/ ).*\n/gm).join('')))
})
