import {
  closeSync,
  existsSync,
  fstatSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
} from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test } from 'vitest'
import { openWorld } from '../../src/world/layout.ts'
import { lockWorlds } from '../../src/world/lock.ts'
import { russet } from '../support/cli.ts'
import { russetHere } from '../support/in-process.ts'
import { tempDir, writeFiles } from '../support/temp.ts'

test('a pack is made, checked, copied to another version and listed', async () => {
  const cwd = tempDir()
  const run = (...args) => russetHere(['datapack', ...args], { cwd })
  expect(await run('new', 'My Arena', '--target', '1.20.4')).toMatchObject({
    status: 0,
    stdout: 'Wrote My Arena for format 26 (1.20.3 to 1.20.4), with the namespace my_arena.\n',
  })
  expect(await run('new', 'My Arena')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--overwrite'),
  })
  expect((await run('copy', 'My Arena', 'a.zip', '--target', '1.8')).status).toBe(2)
  expect((await run('copy', 'My Arena', 'a.zip', '--target', '26.3')).status).toBe(0)
  expect(await run('check', 'a.zip')).toMatchObject({ status: 0, stdout: '0 errors, 0 warnings.\n' })
  expect((await run('list', 'a.zip', '--kind', 'function')).stdout).toBe(
    'function  my_arena:load\nfunction  my_arena:tick\n',
  )

  writeFiles(cwd, { 'My Arena/data/a/recipes/b.json': '{\n"a" 1}' })
  expect(await run('check', 'My Arena')).toMatchObject({
    status: 1,
    stdout: 'data/a/recipes/b.json:2:5: error: this is not JSON: colon expected\n1 error, 0 warnings.\n',
  })
})

test('nothing is written into a world that is in use, even by way of a link', async () => {
  const cwd = tempDir({ 'world/session.lock': '', 'world/datapacks/other.zip': '' })
  symlinkSync('world/datapacks', join(cwd, 'link'))
  const run = () => russetHere(['datapack', 'new', 'link/a.zip'], { cwd })
  const release = lockWorlds([openWorld(join(cwd, 'world'))], 'write')
  expect(await run()).toMatchObject({ status: 1, stderr: expect.stringContaining('the world is in use') })
  expect(existsSync(join(cwd, 'link/a.zip'))).toBe(false)
  release()
  expect([(await run()).status, existsSync(join(cwd, 'link/a.zip'))]).toEqual([0, true])
})

test.skipIf(process.platform === 'win32')(
  'a shell that stands in the pack is not left in a deleted folder',
  () => {
    const cwd = join(tempDir({ 'arena/.git/HEAD': 'main' }), 'arena')
    const [held, head] = [openSync(cwd, 'r'), statSync(join(cwd, '.git/HEAD')).ino]
    onTestFinished(() => closeSync(held))
    expect(russet(['datapack', 'new', '.'], { cwd }).status).toBe(0)
    expect([statSync(cwd).ino, statSync(join(cwd, '.git/HEAD')).ino]).toEqual([fstatSync(held).ino, head])
    expect(readdirSync(cwd).sort()).toEqual(['.git', 'data', 'pack.mcmeta'])
    expect([readFileSync(join(cwd, '.git/HEAD'), 'utf8'), readdirSync(join(cwd, '..'))]).toEqual([
      'main',
      ['arena'],
    ])
  },
)
