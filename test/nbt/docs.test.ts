import { spawnSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { compileOutside, examplesIn } from '../support/examples.ts'

test('the examples of the guide compile and run', () => {
  const examples = examplesIn('docs/nbt.md')
  expect(examples.length).toBeGreaterThan(0)
  const all = examples.map((_, index) => `import './${index}.mjs'`).join('\n')
  const cwd = compileOutside([...examples, all])
  const run = spawnSync(process.execPath, [`${examples.length}.mjs`], { cwd, encoding: 'utf8' })
  expect(run).toMatchObject({ stderr: '', status: 0 })
})
