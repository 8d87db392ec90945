import { expect, test } from 'vitest'
import { abridge } from '../../src/admin/routes/abridge.ts'
import { startAdmin } from '../support/admin.ts'
import { join, kickMessage, next, startServer } from '../support/minecraft-protocol.ts'
import { spawn } from '../support/spawn.ts'
import { eventually } from '../support/wrapped.ts'

async function front(mode = 'inspect') {
  const backend = await startServer('1.16.5')
  const server = { command: undefined, address: `127.0.0.1:${backend.port}` }
  const proxy = { mode, onlineMode: false, sessionServer: 'http://127.0.0.1:1' }
  return { ...(await startAdmin({ server, proxy })), backend }
}

test('lists, counts and kicks players', async () => {
  const { call, port, backend } = await front()
  const { client } = await spawn(port, backend, 'Alex')
  expect((await call('GET /api/players')).body.players).toEqual([
    {
      name: 'Alex',
      uuid: client.uuid,
      address: '127.0.0.1',
      protocol: 754,
      isInspected: true,
      isHeld: false,
      connectedAt: expect.any(String),
    },
  ])
  expect((await call('GET /metrics')).body).toContain('russet_players{state="inspected"} 1\n')
  expect((await call('POST /api/players/kick', { name: '@a' })).status).toBe(404)
  expect((await call('POST /api/server/stop')).body.error.message).toMatch('run elsewhere')
  expect((await call('POST /api/console', { line: 'list' })).body.error.message).toMatch('run elsewhere')
  expect((await call('POST /api/console', { line: '/Russet status' })).status).toBe(200)
  const { socket } = client
  const message = kickMessage(client)
  await call('POST /api/players/kick', { name: 'alex', reason: '"Bye"\nop Eve' })
  expect(await message).toBe('"Bye"\nop Eve')
  expect((await call('GET /api/status')).body).toMatchObject({ players: [], isWrapped: false })
  await eventually(async () => {
    const { body } = await call('GET /metrics')
    expect(body).toContain(`{direction="clientbound"} ${socket.bytesRead}\n`)
    expect(body).toContain(`{direction="serverbound"} ${socket.bytesWritten}\n`)
  })
})

test("the feed shows one player's packets, decoded and filtered, until they leave", async () => {
  const { openSocket, port, backend } = await front()
  const [alex, other] = [await spawn(port, backend, 'Alex'), await spawn(port, backend, 'Other')]
  const { send, gets, messages } = await openSocket()
  const packets = () => messages.flatMap((message) => message.packets ?? [])
  send({ type: 'subscribe', topic: 'packets', player: 'Nobody' })
  await gets({ type: 'error', topic: 'packets', code: 'no-such-player' })
  send({
    type: 'subscribe',
    topic: 'packets',
    player: 'alex',
    direction: 'clientbound',
    include: ['update', 'slot'],
    exclude: ['health'],
  })
  await gets({ type: 'packets', packets: [] })

  other.remote.write('update_time', { age: 1n, time: 1n })
  alex.client.write('held_item_slot', { slotId: 1 })
  await Promise.all([next(alex.remote, 'held_item_slot'), next(other.client, 'update_time')])
  alex.remote.write('update_health', { health: 1, food: 1, foodSaturation: 1 })
  alex.remote.write('experience', { experienceBar: 0, level: 1, totalExperience: 1 })
  alex.remote.write('update_time', { age: 2n ** 60n, time: 7n })
  await eventually(() => expect(packets()).toHaveLength(1))
  expect(packets()[0]).toMatchObject({
    name: 'update_time',
    id: 0x4e,
    size: 17,
    fields: { age: '1152921504606846976', time: '7' },
  })

  let received = 0
  alex.client.on('held_item_slot', () => received++)
  alex.remote.socket.cork()
  for (let count = 0; count < 3000; count++) alex.remote.write('held_item_slot', { slot: 1 })
  alex.remote.socket.uncork()
  const skipped = () => messages.reduce((sum, message) => sum + (message.skipped ?? 0), 0)
  await eventually(() => expect([received, packets().length - 1 + skipped()]).toEqual([3000, 3000]))
  expect(Math.max(...messages.map((message) => message.packets?.length ?? 0))).toBe(100)

  alex.client.end()
  await gets({ type: 'error', topic: 'packets', code: 'player-left' })
})

test('a closed feed leaves nothing on the packet path', async () => {
  const { openSocket, port, backend, running } = await front()
  await spawn(port, backend, 'Alex')
  const { host } = running.wrapper.parts.plugins
  const watchPackets = host.watchPackets.bind(host)
  let watchers = 0
  host.watchPackets = (...args) => {
    const stop = watchPackets(...args)
    watchers++
    return () => [stop(), watchers--]
  }
  const { send, socket, messages } = await openSocket()
  const subscribe = { type: 'subscribe', topic: 'packets', player: 'Alex' }
  for (const message of [subscribe, subscribe, { type: 'unsubscribe', topic: 'packets' }, subscribe])
    send(message)
  await eventually(() => expect(messages.filter(({ packets }) => packets.length === 0)).toHaveLength(3))
  expect(watchers).toBe(1)
  socket.terminate()
  await eventually(() => expect(watchers).toBe(0))
})

test('a relayed player has no feed, and can be kicked', async () => {
  const { call, openSocket, port, backend } = await front('relay')
  const { client } = await join(port, backend, { username: 'Alex' })
  const { send, gets } = await openSocket()
  send({ type: 'subscribe', topic: 'packets', player: 'Alex' })
  await gets({ code: 'not-inspected' })
  expect((await call('GET /api/players')).body.players).toMatchObject([{ uuid: null, isInspected: false }])
  await call('POST /api/players/kick', { name: 'Alex' })
  await eventually(() => expect(client.ended).toBe(true))
})

test('fields become JSON of a bounded size', () => {
  const tag = new Map([['__proto__', BigInt64Array.of(-1n)]])
  expect(JSON.stringify(abridge({ tag, bytes: Buffer.of(1, 255), x: Number.NaN, gone: undefined }))).toBe(
    '{"tag":{"__proto__":["-1"]},"bytes":"01ff","x":"NaN","gone":null}',
  )
  const row = Array(1000).fill('x'.repeat(10_000))
  const huge = abridge({ rows: Array(1000).fill(row), data: Buffer.alloc(2 ** 20), last: 1 })
  expect(JSON.stringify(huge).length).toBeLessThan(250_000)
  expect([huge.rows.at(-1), huge.data.length, huge.last]).toEqual(['…', 129, 1])
})
