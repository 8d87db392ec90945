// What programs read from a command, whatever its plugins and its reader do.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { RUSSET, russet } from '../support/cli.ts'
import { tempDir } from '../support/temp.ts'
import { watchProcess } from '../support/watched-process.ts'
import { selected, worldClient } from '../support/world-api.ts'
import { chunk, chunksAt, makeWorld, row } from '../support/worlds.ts'

const worldWithPlugin = (setup) =>
  makeWorld([chunk(0, 0, 100), ...row(1, 2, 0)], {
    '../settings/russet.yml': 'server: { dir: .. }\nplugins: [./mine.mjs]\n',
    '../settings/mine.mjs': `export default { name: 'mine', setup(host) { ${setup} } }`,
  })

test("a plugin's printing does not spoil --json, and its timer does not keep the peel from ending", () => {
  const world = worldWithPlugin("console.log('hello'); setInterval(() => {}, 1000)")
  const config = join(world, '../settings')
  const { status, stdout, stderr } = russet(['peel', world, '--dry-run', '--json', '--config', config])
  expect([status, JSON.parse(stdout).dryRun]).toEqual([0, true])
  expect(stderr).toContain('hello')
})

test("a script's printing does not spoil a CSV", () => {
  const script = "console.log('loaded'); export default ({ x }) => { console.log('asked'); return x === 1 }"
  const world = makeWorld(row(1, 2, 0), { '../mine.js': script })
  const { stdout, stderr } = russet(['world', 'select', world, '--script', join(world, '../mine.js')])
  expect([stdout, stderr]).toEqual(['0;0;1;0\n', expect.stringContaining('loaded')])
})

test('a reader that has gone is no failure', async () => {
  const child = spawn(process.execPath, [RUSSET, 'datapack', 'new', join(tempDir(), 'pack')])
  child.stdout.destroy()
  expect(await once(child, 'exit')).toEqual([0, null])
})

test('the viewer spares what the plugins of its --config protect', async () => {
  const world = worldWithPlugin(
    "host.on('beforePeel', ({ protect }) => protect('overworld', { minX: 1, maxX: 1, minZ: 0, maxZ: 0 }))",
  )
  const viewer = watchProcess([
    process.execPath,
    RUSSET,
    'world',
    'view',
    world,
    '-c',
    join(world, '../settings'),
  ])
  const [, url, token] = await viewer.prints(/(http:\/\/127\.0\.0\.1:\d+)\/#token=(\w+)\n/)
  await worldClient(url, token).call('POST /api/map/delete', {
    dimension: 'world',
    selection: selected([1, 0], [2, 0]),
  })
  expect(chunksAt(world)).toEqual(['0,0', '1,0'])
})
