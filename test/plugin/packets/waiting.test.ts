import { expect, test, vi } from 'vitest'
import { gate, startIntercepting } from '../../support/intercepting.ts'
import { hex } from '../../support/raw-peer.ts'

const slot = (slotId) => ['held_item_slot', { slotId }]
const destroy = (...entityIds) => ['entity_destroy', { entityIds }]
const KEEP_ALIVE = ['keep_alive', { keepAliveId: 1n }]
const forever = () => new Promise(() => {})

test('order is kept while a handler waits, but keep-alives, the other direction and other players go on', async () => {
  const { plugin, join } = await startIntercepting('1.20.1')
  const { open, opened } = gate()
  plugin.onServerbound('play', 'keep_alive', forever)
  plugin.onServerbound('play', 'close_window', forever, { order: 'monitor' })
  plugin.onServerbound('play', 'held_item_slot', async ({ fields }) => {
    if (fields.slotId === 1) await opened
    fields.slotId += 4
  })
  const [{ client, server }, other] = [await join(), await join()]
  client.write(slot(1), ['close_window', { windowId: 0 }], slot(2), KEEP_ALIVE)
  expect(await server.names(1)).toEqual(['keep_alive'])
  server.write(destroy(1))
  expect(await client.read(1)).toEqual([destroy(1)])
  other.client.write(slot(3))
  expect(await other.server.read(1)).toEqual([slot(7)])
  open()
  expect(await server.read(3)).toEqual([slot(5), ['close_window', { windowId: 0 }], slot(6)])
})

test('a handler that times out changes nothing, even later, and still gets the next packet', async () => {
  const { plugin, join, failures } = await startIntercepting('1.20.1', { timeoutMs: 100 })
  let late
  plugin.onClientbound('play', 'entity_destroy', (packet) => {
    packet.fields.entityIds.push(9)
    late ??= packet
    return packet === late ? forever() : undefined
  })
  plugin.onClientbound('play', 'entity_destroy', async () => late.fields.entityIds.push(10))
  const { client, server } = await join()
  server.write(destroy(1), destroy(2))
  expect(await client.read(2)).toEqual([destroy(1), destroy(2, 9)])
  expect(failures).toEqual([expect.stringContaining('held the packet back for 100 ms')])
  expect(() => late.drop()).toThrow('it has already gone on')
})

test('a handler that always hangs is waited for twice, not once a packet, and the others still run', async () => {
  const { plugin, join, failures } = await startIntercepting('1.20.1', { timeoutMs: 200 })
  const hanging = vi.fn(forever)
  plugin.onClientbound('play', 'entity_destroy', hanging)
  plugin.onClientbound('play', 'entity_destroy', async ({ fields }) => fields.entityIds.push(0))
  const { client, server } = await join()
  const ids = Array.from({ length: 50 }, (_, index) => index)
  server.write(...ids.map((id) => destroy(id)))
  expect(await client.read(50)).toEqual(ids.map((id) => destroy(id, 0)))
  expect(hanging).toHaveBeenCalledTimes(2)
  expect(failures.length).toBeGreaterThan(0)
})

test('short waits cannot add up to a long lag, and a flood does not count against the plugin', async () => {
  const { plugin, join, failures, warnings } = await startIntercepting('1.20.1', { timeoutMs: 500 })
  const slow = vi.fn(() => new Promise((resolve) => setTimeout(resolve, 10)))
  plugin.onServerbound('play', 'held_item_slot', slow)
  const { client, server } = await join()
  client.write(...Array(1000).fill(client.encode(slot(1))))
  await server.read(1000)
  expect(slow.mock.calls.length).toBeLessThan(200)
  expect(warnings).toEqual([expect.stringContaining('Plugin mine cannot keep up with Steve')])
  expect(failures).toEqual([])
})

test('a full queue pauses the sender, and loses nothing', async () => {
  const { plugin, join } = await startIntercepting('1.20.1')
  const { open, opened } = gate()
  plugin.onClientbound('play', 'entity_destroy', async ({ fields }) => {
    await opened
    fields.entityIds[0]++
  })
  const { client, server, player } = await join()
  const intercept = vi.spyOn(player.interceptor, 'intercept')
  const [before, after] = [server.encode(destroy(1)), server.encode(destroy(2))]
  server.write(...Array(10_000).fill(before))
  await vi.waitFor(() => expect(intercept.mock.results.at(-1)?.value).toBeInstanceOf(Promise), 10_000)
  expect(intercept).toHaveBeenCalledTimes(1 + 4096)
  open()
  expect(await client.peer.read(40_000)).toEqual(Buffer.concat(Array(10_000).fill(Buffer.of(3, ...after))))
})

test('packets behind a held switch of state are read in the new state', async () => {
  const { plugin, logIn } = await startIntercepting('1.21.4')
  const seen = []
  plugin.onClientbound('configuration', 'finish_configuration', async (_, player) => {
    await Promise.resolve()
    player.sendToClient('configuration', 'ping', { id: 1 })
  })
  plugin.onPacket(({ state, name }) => seen.push(`${state} ${name}`))
  const { client, server } = await logIn()
  // In configuration, 4 is a keep-alive, which could overtake.
  server.write(['finish_configuration', {}], hex('04'))
  expect(await client.names(2)).toEqual(['ping', 'finish_configuration'])
  expect(await client.peer.receive()).toEqual(hex('04'))
  expect(seen).toEqual(['configuration finish_configuration', 'play statistics'])
})

test('a kick that is held back is still shown after the server has hung up', async () => {
  const { plugin, join } = await startIntercepting('1.20.1')
  const { client, server } = await join()
  plugin.onClientbound('play', 'kick_disconnect', async ({ fields }) => {
    await server.peer.closed
    fields.reason = '{"text":"Edited"}'
  })
  server.write(['kick_disconnect', { reason: '"Bye"' }])
  server.peer.socket.end()
  expect(await client.peer.kickMessage()).toBe('Edited')
})

test("1.8's Set Compression takes effect in its place in the queue", async () => {
  const { plugin, join } = await startIntercepting('1.8.8')
  plugin.onClientbound('play', 'entity_destroy', async ({ fields }) => fields.entityIds.push(await 0))
  const { client, server } = await join()
  server.peer.socket.cork()
  server.write(destroy(1), ['set_compression', { threshold: 2 }])
  server.peer.threshold = 2
  server.write(destroy(2))
  server.peer.socket.uncork()
  expect(await client.read(2)).toEqual([destroy(1, 0), ['set_compression', { threshold: 2 }]])
  client.peer.threshold = 2
  expect(await client.read(1)).toEqual([destroy(2, 0)])
})

test('what is held back when a player leaves is forgotten', async () => {
  const left = gate()
  const { plugin, join } = await startIntercepting('1.20.1', { hooks: { onLeave: left.open } })
  const called = gate()
  plugin.onPacket(({ name }) => (name === 'held_item_slot' ? (called.open() ?? forever()) : undefined))
  const { client, server, player } = await join()
  client.write(slot(1), slot(2))
  await called.opened
  client.peer.socket.end()
  await Promise.all([left.opened, server.peer.closed])
  expect(player.interceptor.drained('serverbound')).toBeUndefined()
  expect(player.isOnline).toBe(false)
  expect(server.peer.unread).toHaveLength(0)
})
