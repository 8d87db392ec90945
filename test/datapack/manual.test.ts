import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { compileOutside, examplesIn } from '../support/examples.ts'

test("the guide's examples compile and print what they say", () => {
  const examples = examplesIn('docs/datapack.md')
  const options = {
    cwd: compileOutside(examples),
    encoding: 'utf8',
    env: { ...process.env, FORCE_COLOR: '0' },
  }
  expect(examples.length).toBeGreaterThan(3)
  for (const [index, code] of examples.entries()) {
    const promised = code.match(/(?<=^console\.log\(.*\) \/\/ ).*\n/gm).join('')
    expect(execFileSync(process.execPath, [`${index}.mjs`], options)).toBe(promised)
  }
})
