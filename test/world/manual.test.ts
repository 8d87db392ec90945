import { spawnSync } from 'node:child_process'
import { cpSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { russet } from '../support/cli.ts'
import { compileOutside, examplesIn } from '../support/examples.ts'
import { fileHashes, regionFiles } from '../support/regions.ts'
import { chunk, entityChunk, makeWorld } from '../support/worlds.ts'

test('the examples of the region and world guides compile and run, and russet undo reverts them', {
  timeout: 120_000,
}, () => {
  const examples = [...examplesIn('docs/region.md'), ...examplesIn('docs/world.md')]
  const project = compileOutside(examples)
  const world = join(project, 'world')
  const items = regionFiles('entities', [entityChunk(1, 0, [{ id: 'minecraft:item' }])])
  cpSync(makeWorld([chunk(0, 0), chunk(1, 0)], items), world, { recursive: true })
  const files = fileHashes(world)

  const outputs = examples.map((code, index) => {
    const [, name] = /^\/\/ (\S+)/.exec(code) ?? []
    if (name) return writeFileSync(join(project, name), code)
    const run = spawnSync(process.execPath, [`${index}.mjs`], { cwd: project, encoding: 'utf8' })
    expect(run).toMatchObject({ stderr: '', status: 0 })
    return run.stdout
  })
  expect(outputs).toEqual([
    '0 0 minecraft:full\n1 0 minecraft:full\n',
    '1 lz4\n',
    '42\n',
    'minecraft:overworld\nminecraft:air undefined\n0 0 0\n1 0 1\n',
    '',
    undefined,
    '1 chests\n',
  ])
  expect(russet(['undo', world]).status).toBe(0)
  expect(fileHashes(world)).toEqual(files)
})
