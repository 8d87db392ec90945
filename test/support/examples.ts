import { spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect } from 'vitest'
import { tempDir } from './temp.ts'

export function examplesIn(page) {
  return [...readFileSync(page, 'utf8').matchAll(/```ts\n(.*?)```/gs)].map(([, code]) => code)
}

/** Compiles each source outside the checkout, to `<index>.mjs` in the folder that it returns. */
export function compileOutside(sources) {
  const project = tempDir()
  mkdirSync(join(project, 'node_modules'))
  symlinkSync(resolve('.'), join(project, 'node_modules/russet'), 'junction')
  const files = sources.map((code, index) => {
    writeFileSync(join(project, `${index}.mts`), code)
    return `${index}.mts`
  })
  // Without skipLibCheck, so that the generated declarations are checked too.
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    typeRoots: [resolve('node_modules/@types')],
  }
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }))
  const compiled = spawnSync(process.execPath, [resolve('node_modules/typescript/bin/tsc')], {
    cwd: project,
    encoding: 'utf8',
  })
  expect(compiled).toMatchObject({ stdout: '', status: 0 })
  return project
}
