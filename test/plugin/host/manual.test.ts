import { execFileSync, spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import minecraftData from 'minecraft-data'
import { expect, test } from 'vitest'
import manifest from '../../../package.json' with { type: 'json' }
import { russet } from '../../support/cli.ts'
import { join as joinServer, next, startServer } from '../../support/minecraft-protocol.ts'
import { tempDir, writeFiles } from '../../support/temp.ts'
import { watchProcess } from '../../support/watched-process.ts'

const VERSION = '1.20.4'
const EXAMPLES = Object.fromEntries(
  [...readFileSync('docs/plugins.md', 'utf8').matchAll(/```ts\n\/\/ (\S+)\n(.*?)```/gs)].map(
    ([, file, code]) => [`hello/${file}`, code],
  ),
)

/** Each line under a `@ts-expect-error` has to fail, and every other line has to compile. */
const MISUSE = `import { definePlugin, defineSingleton, z } from 'russet/plugin'
// @ts-expect-error
defineSingleton('single', (scope) => scope.player)
export default definePlugin({ name: 'misuse', config: z.object({ count: z.int() }), setup(host) {
  // @ts-expect-error
  host.onServerbound('play', 'held_item', () => {})
  // @ts-expect-error
  host.onServerbound('play', 'held_item_slot', ({ fields }) => void fields.slot)
  // @ts-expect-error
  host.on('joined', () => {})
  // @ts-expect-error
  host.config.count.length
} })`

/** A folder where Russet's packed files are installed, with only its declared dependencies and an author's tools. */
function projectWithPackedRusset() {
  const project = tempDir()
  const installed = join(project, 'node_modules/russet')
  for (const path of ['package.json', ...manifest.files])
    cpSync(path, join(installed, path), { recursive: true })
  for (const name of [...Object.keys(manifest.dependencies), '@types/node', 'vitest']) {
    const link = join(project, 'node_modules', name)
    mkdirSync(dirname(link), { recursive: true })
    symlinkSync(resolve('node_modules', name), link, 'junction')
  }
  return { project, main: join(installed, 'dist/cli/main.js') }
}

function runTool(script, args, cwd) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [resolve('node_modules', script), ...args], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1' },
  })
  expect(status, stdout + stderr).toBe(0)
  return stdout
}

test("the guide's plugins and a new one compile against the packed types, pass their tests, and serve two players", async () => {
  const { project, main } = projectWithPackedRusset()
  execFileSync(process.execPath, [main, 'plugin', 'new', 'hello'], { cwd: project })
  writeFiles(project, { ...EXAMPLES, 'hello/misuse.ts': MISUSE })
  runTool('typescript/bin/tsc', [], join(project, 'hello'))
  expect(runTool('vitest/vitest.mjs', ['run'], join(project, 'hello'))).toMatch(/Tests +2 passed/)

  // From a folder with no node_modules above it.
  const backend = await startServer(VERSION)
  const plugins = ['depth', 'slots', 'locked-chests'].map((name) => `./hello/${name}.ts`)
  const backup = { use: './hello/backup.ts', config: { world: 'world' } }
  const dir = tempDir({
    ...EXAMPLES,
    'russet.yml': JSON.stringify({
      listen: '127.0.0.1:0',
      admin: { listen: 'off' },
      server: { address: `127.0.0.1:${backend.port}` },
      proxy: { mode: 'inspect', onlineMode: false, sessionServer: 'http://127.0.0.1:1' },
      plugins: [...plugins, backup, join(project, 'hello'), 'where'],
    }),
  })
  const running = watchProcess([process.execPath, main, 'run'], { cwd: dir })
  const port = Number((await running.prints(/Listening on 127\.0\.0\.1:(\d+)\D/))[1])
  await running.prints('Plugins: slots, depth, locked-chests, backup, hello, where')
  await running.prints('The server is ready')

  const high = await joinServer(port, backend, { username: 'High' })
  const low = await joinServer(port, backend, { username: 'Low' })
  const slotsAt = async ({ client, remote }, y) => {
    const slots = []
    remote.on('held_item_slot', ({ slotId }) => slots.push(slotId))
    if (y !== undefined) client.write('position', { x: 0, y, z: 0, onGround: false })
    client.write('held_item_slot', { slotId: 5 })
    client.write('arm_animation', { hand: 0 })
    await next(remote, 'arm_animation')
    return [...slots]
  }
  expect(await slotsAt(high, 70)).toEqual([0])
  expect(await slotsAt(low, -10)).toEqual([])
  expect(await slotsAt(high)).toEqual([0])
  expect(await slotsAt(low)).toEqual([])

  // What plugins send in play waits for Join Game.
  low.remote.write('login', minecraftData(VERSION).loginPacket)
  low.remote.write('open_window', {
    windowId: 7,
    inventoryType: 2,
    windowTitle: { type: 'string', value: 'Chest' },
  })
  expect(await next(low.remote, 'close_window')).toEqual({ windowId: 7 })
  expect(running.output()).not.toContain('ERROR')
}, 120_000)

test.for([
  ['taken', 'exists already'],
  ["it's", 'expected a name of up to 64 letters'],
])('russet plugin new %s is refused, and overwrites nothing', ([name, message]) => {
  const cwd = tempDir({ 'taken/index.ts': 'mine' })
  expect(russet(['plugin', 'new', name], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  })
  expect(readFileSync(join(cwd, 'taken/index.ts'), 'utf8')).toBe('mine')
})
