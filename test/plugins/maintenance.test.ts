import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import minecraft from 'minecraft-protocol'
import { expect, test } from 'vitest'
import { kickMessage, next, startClient } from '../support/minecraft-protocol.ts'
import { signedIn, startSessionServer } from '../support/session-server.ts'
import { OFFLINE, startStrict } from '../support/strict-run.ts'
import { OPS, playground } from './rig.ts'

const VERSION = '1.16.5'
const STATE = '.russet/plugins/maintenance/state.json'
const CLOSED = { [STATE]: '{"version":1,"isOn":true}' }
const MESSAGE = 'The server is closed for maintenance.'
const refusal = (port, options) => kickMessage(startClient(port, VERSION, options))
const statusOf = (port) => minecraft.ping({ host: '127.0.0.1', port, version: VERSION })

test('an operator closes and opens the server, and the file does too', async () => {
  const { russet, port, dir, enter } = await playground(
    [{ use: 'maintenance', config: { motd: '&cBack soon' } }],
    VERSION,
  )
  const [steve, op] = [await enter('Steve'), await enter('Op')]
  steve.client.chat('/maintenance on')
  await next(steve.remote, 'chat')
  expect(await op.ask('/maintenance')).toBe('Maintenance is off.')

  const kicked = kickMessage(steve.client)
  expect(await op.ask('/maintenance on')).toBe('Maintenance is on.')
  expect(await kicked).toBe(MESSAGE)
  expect(JSON.parse(readFileSync(join(dir, STATE), 'utf8'))).toEqual({ version: 1, isOn: true })
  expect(await statusOf(port)).toMatchObject({
    description: { text: 'Back soon', color: 'red' },
    version: { name: 'Maintenance' },
  })
  expect(await refusal(port, { username: 'Alex' })).toBe(MESSAGE)

  expect(await op.ask('/maintenance off')).toBe('Maintenance is off.')
  expect((await statusOf(port)).version.protocol).toBe(754)
  await op.ask('/maintenance on')
  await russet.prints(/is on[\s\S]*is off[\s\S]*is on/)
  rmSync(join(dir, STATE))
  await russet.prints('Maintenance is off')
  await enter('Alex')
})

test('a damaged file counts as on, and proxy.trustNames lets operators in', async () => {
  const plugins = ['maintenance']
  const { russet, port, enter } = await playground(plugins, VERSION, { files: { [STATE]: '{"version":1,' } })
  expect(russet.output()).toContain('state.json cannot be read')
  expect(await refusal(port, { username: 'Steve' })).toBe(MESSAGE)
  expect(await (await enter('Op')).ask('/maintenance off')).toBe('Maintenance is off.')
})

test.for([
  { checker: 'Russet', mode: 'inspect' },
  { checker: 'the server', mode: 'relay' },
])('it is remembered, and only an operator whom $checker authenticates gets in', async ({ mode }) => {
  const sessions = await startSessionServer()
  const [steve, op] = [sessions.addAccount('Steve'), sessions.addAccount('Op')]
  const files = { ...CLOSED, 'ops.json': JSON.stringify([{ uuid: op.uuid, name: 'Op', level: 4 }]) }
  const { port, playAs } = await startStrict({ plugins: ['maintenance'], proxy: { mode }, sessions, files })

  expect(await refusal(port, signedIn(sessions, steve))).toBe(MESSAGE)
  await expect(next(startClient(port, VERSION, { username: 'Op' }), 'playerJoin')).rejects.toThrow()
  await playAs(op, VERSION)
})

test.for(['relay', 'inspect'])("in %s mode an operator's name opens no offline server", async (mode) => {
  const files = { ...OPS, ...CLOSED, ...OFFLINE }
  const { port, shows } = await startStrict({ plugins: ['maintenance'], proxy: { mode }, files })
  expect(await refusal(port, { username: 'Op' })).toBe(MESSAGE)
  await shows(/Op is in ops.json.*set proxy.trustNames/)
})

test("on an offline server an operator's name gives neither a plugin's commands nor /russet", async () => {
  const { enter } = await playground(['maintenance'], VERSION, { config: { proxy: {} } })
  const { client, remote } = await enter('Op')
  for (const line of ['/maintenance on', '/russet restart now']) {
    client.chat(line)
    expect(await next(remote, 'chat')).toMatchObject({ message: line })
  }
})
