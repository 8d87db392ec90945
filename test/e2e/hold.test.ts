import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { createServerFolder, HOME_MARKER, standInCommand } from '../../scripts/demo/server-folder.js'
import { joinBot } from '../support/bot.ts'
import { everyNth } from '../support/long.ts'
import { next, startClient } from '../support/minecraft-protocol.ts'
import { watchOrder } from '../support/packet-order.js'
import { portOf, runIn, wrappedFolder } from '../support/russet-run.ts'
import { terrainOf } from '../support/terrain.ts'
import { eventually } from '../support/wrapped.ts'

const BARE_SERVER = [process.execPath, fileURLToPath(new URL('../support/bare-server.js', import.meta.url))]
/** Tells the test which process is the server. */
const NOTE_PID = [
  '--import',
  'data:text/javascript,import{writeFileSync as w}from"fs";w("pid",""+process.pid)',
]

async function start(command, worldVersion, config = {}, files = {}) {
  const [node, ...args] = command
  const dir = wrappedFolder({ server: { command: [node, ...NOTE_PID, ...args] }, ...config }, files)
  await createServerFolder(dir, worldVersion)
  writeFileSync(join(dir, 'may-start'), '')
  const russet = runIn(dir)
  onTestFinished(() => writeFileSync(join(dir, 'may-start'), ''))
  await russet.prints(/The server is ready/)
  const kill = () => process.kill(Number(readFileSync(join(dir, 'pid'), 'utf8')), 'SIGKILL')
  return { dir, russet, port: portOf(russet), kill }
}

test.for(everyNth(['1.8.8', '1.12.2', '1.16.5', '1.20.1', '1.21.4'], 4))(
  'a %s bot plays on after a restart with a peel, and after kill -9',
  async (version) => {
    const { dir, russet, port, kill } = await start(
      [...standInCommand(version), '--wait-for', 'may-start'],
      version,
    )
    const { bot, order, hears, groundOf, ended } = await joinBot(port, version)
    const { socket } = bot._client
    async function playsOn(joins) {
      await Promise.race([
        eventually(() => expect(order.joins).toBe(joins)),
        ended.then((kick) => expect.fail(kick)),
      ])
      await russet.prints(/Walker joined the game/)
      expect(await groundOf(0, 0)).toBe(HOME_MARKER)
      bot.chat(`hello ${joins}`)
      await hears(`<Walker> hello ${joins}`)
    }
    await playsOn(1)

    rmSync(join(dir, 'may-start'))
    russet.type('russet restart now')
    await russet.prints(/Starting minecraft server version/)
    await hears(expect.stringContaining('You stay connected'))
    expect(terrainOf(join(dir, 'world')).has('24,0')).toBe(false)
    writeFileSync(join(dir, 'may-start'), '')
    await playsOn(2)

    kill()
    await playsOn(3)
    expect(order.faults).toEqual([])
    expect(bot._client.socket).toBe(socket)
    expect(socket.destroyed).toBe(false)
  },
)

const COUNTING_PLUGIN = `import { defineScoped } from 'russet/plugin'
const Resets = defineScoped('resets', (scope) => {
  let count = 0
  scope.on('clientReset', () => scope.player.sendMessage('Reset ' + ++count))
})
export default {
  name: 'counter',
  setup(host) {
    host.provide(Resets)
    host.on('serverStopped', () => {
      for (const player of host.players) player.sendMessage('Still here')
    })
  },
}`

test('a 26.1 client does the same, and keeps its scoped service', async () => {
  const files = { 'counter.mjs': COUNTING_PLUGIN }
  const { dir, russet, port, kill } = await start(
    [...BARE_SERVER, '--game-version', '26.1'],
    '1.21.4',
    { plugins: ['./counter.mjs'] },
    files,
  )
  const client = startClient(port, '26.1')
  const order = watchOrder(client)
  const heard = []
  client.on('system_chat', ({ content }) => heard.push(JSON.stringify(content)))
  await next(client, 'login')

  for (const [index, interrupt] of [() => russet.type('russet restart now'), kill].entries()) {
    heard.length = 0
    interrupt()
    await next(client, 'login')
    const data = Buffer.from(`round ${index}`)
    client.write('custom_payload', { channel: 'test:echo', data })
    expect((await next(client, 'custom_payload')).data).toEqual(data)
    await eventually(() => expect(heard.join()).toMatch(new RegExp(`Still here.*Reset ${index + 1}`)))
  }
  expect(terrainOf(join(dir, 'world')).has('24,0')).toBe(false)
  expect(order).toEqual({ faults: [], joins: 3 })
})
