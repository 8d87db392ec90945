import { spawnSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { clientOf } from '../support/admin.ts'
import { RUSSET, russet as runToEnd } from '../support/cli.ts'
import { kickMessage } from '../support/minecraft-protocol.ts'
import { runIn, wrappedFolder } from '../support/russet-run.ts'
import { OFFLINE, startStrict } from '../support/strict-run.ts'
import { watchProcess } from '../support/watched-process.ts'
import { eventually, journal } from '../support/wrapped.ts'

const admin = { listen: '127.0.0.1:0' }
const HAS_SCRIPT = process.platform === 'linux' && spawnSync('script', ['--version']).status === 0
const tokenIn = (dir) => readFileSync(join(dir, '.russet/admin-token'), 'utf8').trim()
const logIn = (dir) => readFileSync(join(dir, '.russet/logs/russet.log'), 'utf8')
const onTerminal = (command, cwd) =>
  watchProcess(['script', '-qec', `exec "$NODE" "$RUSSET" ${command}`, '/dev/null'], {
    cwd,
    env: { ...process.env, NODE: process.execPath, RUSSET, TERM: 'xterm', NO_COLOR: '' },
  })
const shows = (russet, pattern) => eventually(() => russet.output().match(pattern)[1])

test('status, restart and console reach a running Russet, and say when there is none', async () => {
  const dir = wrappedFolder({ admin, log: { level: 'debug' } })
  const russet = runIn(dir)
  await Promise.all([shows(russet, /(dashboard is at)/), shows(russet, /(The server is ready)/)])
  const run = (args, input) => runToEnd(args, { cwd: dir, input })

  expect(run(['restart', 'in', '2h']).stdout).toMatch('Restart planned in 2 hours')
  expect(run(['status']).stdout).toMatch(
    /^Status: running .*\nAddress: .*\nPlayers: none\nNext restart: in [12] hour/,
  )
  expect(run(['restart', 'in', 'time'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('a duration'),
  })
  expect(run(['restart', 'cancle'])).toMatchObject({ status: 2 })
  expect(run(['console', 'print', 'a\u202eb'])).toMatchObject({ status: 0, stdout: 'a\\u202eb\n' })
  expect(run(['console'], 'print one\r\n\r\nrusset restart cancel\n').stdout).toMatch(/restart is cancelled/)
  expect(journal(dir)).toContain('print one')
  expect(run(['restart']).status).toBe(0)
  await eventually(() => expect(journal(dir).filter((line) => line.startsWith('start'))).toHaveLength(2))

  const noted = readFileSync(join(dir, '.russet/admin.json'))
  russet.signal('SIGTERM')
  expect(await russet.exited).toBe(0)
  expect(logIn(dir)).toContain('POST /api/restart')
  expect(russet.output() + logIn(dir)).not.toContain(tokenIn(dir))
  // As a kill would leave it.
  writeFileSync(join(dir, '.russet/admin.json'), noted)
  expect(run(['status'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Russet is not running here'),
  })
})

test.skipIf(!HAS_SCRIPT)('on a terminal there is a sign-in link, and a console with a backlog', async () => {
  const dir = wrappedFolder({ admin })
  const russet = onTerminal('run', dir)
  const token = await shows(russet, /Sign in with http:\/\/127\.0\.0\.1:\d+\/#token=(\w+)\r/)
  expect(token).toBe(tokenIn(dir))
  const remote = onTerminal('console', dir)
  await remote.prints('Done')
  remote.type('russet plugins')
  await remote.prints('Plugins: none')
  remote.child.stdin.write('\x03')
  expect(await remote.exited).toBe(0)
  russet.type('stop')
  expect(await russet.exited).toBe(0)
  expect(logIn(dir)).not.toContain(token)
})

const BUSY_PLUGIN = `
import { definePlugin } from 'russet/plugin'
const work = () => { for (const until = performance.now() + 30; performance.now() < until; ); }
export default definePlugin({
  name: 'busy',
  setup(host) {
    host.on('join', () => { work(); throw new Error('oops') })
    host.onServerbound('play', 'held_item_slot', work)
  },
})`

test("shows a plugin's time and errors, reloads it, and tells a held player of a stop", async () => {
  const { russet, dir, play } = await startStrict({
    run: runIn,
    admin,
    files: { ...OFFLINE, 'busy.js': BUSY_PLUGIN },
    plugins: ['./busy.js'],
    hooks: { afterStop: [process.execPath, '-e', 'setInterval(() => {}, 1000)'] },
  })
  const { call } = clientOf(await shows(russet, /dashboard is at (\S+),/), tokenIn(dir))
  const { client } = await play('1.21.4')
  const [plugin] = (await call('GET /api/plugins')).body.plugins
  expect(plugin).toMatchObject({ name: 'busy', state: 'running', failures: 1 })
  expect(plugin.errors[0].message).toMatch(/^Failed in the event join: oops/)
  expect(plugin.timeMs).toBeGreaterThanOrEqual(30)
  expect((await call('GET /metrics')).body).toMatch(/^russet_plugin_seconds_total{plugin="busy"} \d/m)
  await call('POST /api/plugins/reload')
  expect((await call('GET /api/plugins')).body.plugins).toMatchObject([{ failures: 0, timeMs: 0 }])
  client.write('held_item_slot', { slotId: 1 })
  client.writeRaw(Buffer.from('7fbeef', 'hex'))
  await russet.prints('sent 7fbeef')
  expect((await call('GET /api/plugins')).body.plugins[0].timeMs).toBeGreaterThanOrEqual(30)

  await call('POST /api/restart')
  expect((await call('GET /api/players')).body.players).toMatchObject([{ isHeld: true }])
  const message = kickMessage(client)
  await call('POST /api/server/stop')
  expect(JSON.stringify(await message)).toMatch('The server has been stopped')
})
