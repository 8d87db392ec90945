import { inspect } from 'node:util'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { loadCodecs } from '../../../src/protocol/codecs.ts'
import { Frame } from '../../../src/protocol/frame.ts'
import { startIntercepting } from '../../support/intercepting.ts'
import { join, next, startServer } from '../../support/minecraft-protocol.ts'
import { hex, packet } from '../../support/raw-peer.ts'

const slot = (slotId) => ['held_item_slot', { slotId }]
const destroy = (...entityIds) => ['entity_destroy', { entityIds }]

function spyOn(object, method) {
  const spy = vi.spyOn(object, method)
  onTestFinished(() => spy.mockRestore())
  return spy
}

test.each(['1.7.10', '1.8.8', '1.16.5', '1.20.2', '26.1'])(
  'on %s a handler edits, drops, replaces and sends',
  async (version) => {
    const { plugin, join, failures } = await startIntercepting(version)
    plugin.onServerbound('play', 'held_item_slot', (packet, player) => {
      const { slotId } = packet.fields
      if (slotId === 1) packet.fields.slotId = 8
      if (slotId === 2) packet.drop()
      if (slotId === 3) packet.replace('close_window', { windowId: 3 })
      if (slotId === 4) player.sendToServer('play', 'held_item_slot', { slotId: 1 })
      if (slotId === 5) packet.fields = { slotId: 6 }
    })
    const { client, server } = await join()
    client.write(...[0, 1, 2, 3, 4, 5].map(slot))
    expect(await server.read(6)).toEqual([
      slot(0),
      slot(8),
      ['close_window', { windowId: 3 }],
      slot(1),
      slot(4),
      slot(6),
    ])
    expect(failures).toEqual([])
  },
)

test('an edit is seen at any depth: in a list, a buffer or a tag', async () => {
  const { plugin, join } = await startIntercepting('1.21.4')
  plugin.onClientbound('play', 'entity_destroy', ({ fields }) => fields.entityIds.push(3))
  plugin.onClientbound('play', 'custom_payload', ({ fields }) => fields.data.fill(7))
  plugin.onClientbound('play', 'system_chat', ({ fields }) => {
    fields.content.value.get('text').value = 'new'
  })
  const chat = (value) => [
    'system_chat',
    { content: { type: 'compound', value: { text: { type: 'string', value } } }, isActionBar: false },
  ]
  const payload = (data) => ['custom_payload', { channel: 'a:b', data: hex(data) }]
  const { client, server } = await join()
  server.write(destroy(1, 2), payload('0102'), chat('old'))
  expect(await client.read(3)).toEqual([destroy(1, 2, 3), payload('0707'), chat('new')])
})

test('only what is read is decoded, and only what is changed is encoded', async () => {
  const { plugin, join } = await startIntercepting('1.20.1')
  const { client, server } = await join()
  const codec = Object.getPrototypeOf((await loadCodecs(763)).byId('play', 'clientbound', 0))
  const [decode, encode, keep] = [
    spyOn(codec, 'decode'),
    spyOn(codec, 'encode'),
    spyOn(Frame.prototype, 'keep'),
  ]
  // The id 1 in three bytes, which no encoder would give back.
  const padded = Buffer.concat([server.idOnly('entity_destroy'), hex('01 818000')])
  async function passes() {
    server.write(padded)
    expect(await client.peer.receive()).toEqual(padded)
  }
  plugin.onClientbound('play', 'update_time', ({ fields }) => fields)
  await passes()
  expect(keep).not.toHaveBeenCalled()

  const seen = []
  plugin.onPacket(({ name }) => seen.push(name))
  await passes()
  expect(decode).not.toHaveBeenCalled()

  plugin.onClientbound('play', 'entity_destroy', ({ fields }) => seen.push(fields.entityIds))
  await passes()
  expect(seen).toEqual(['entity_destroy', 'entity_destroy', [1]])
  expect(encode).not.toHaveBeenCalled()
})

test('raw bytes can be read, edited and sent, also with an id that no table has', async () => {
  const { plugin, join, failures } = await startIntercepting('1.20.1')
  const seen = []
  const { client, server } = await join()
  plugin.onPacket((it, player) => {
    seen.push([it.id, it.name, it.hasLayout])
    if (it.id === 0x300) it.bytes[2]++
    else it.bytes = packet(0x302, hex('ff'))
    player.sendToClient('play', packet(0x303))
  })
  server.write(packet(0x300, hex('01')), destroy(1))
  for (const expected of ['8306', '8006 02', '8306', '8206 ff'])
    expect(await client.peer.receive()).toEqual(hex(expected))
  expect(seen).toEqual([
    [0x300, undefined, false],
    [0x3e, 'entity_destroy', true],
  ])
  expect(failures).toEqual([])
})

test('a packet can be printed', async () => {
  const { plugin, join } = await startIntercepting('1.20.1')
  const { client } = await join()
  const printed = new Promise((resolve) => plugin.onPacket((it) => resolve(inspect(it))))
  client.write(slot(3))
  expect(await printed).toMatch(/name: 'held_item_slot',\s+fields: { slotId: 3 }/)
})

test('handlers run by order, follow a replacement, and only monitors see a dropped packet', async () => {
  const { plugin, join, failures } = await startIntercepting('1.20.1')
  const calls = []
  const on = (name, order, act = () => {}) =>
    plugin.onServerbound(
      'play',
      name,
      (it) => {
        calls.push(`${order} ${it.name}${it.isDropped ? ' dropped' : ''}`)
        act(it)
      },
      { order },
    )
  on('held_item_slot', 'monitor', ({ fields }) => Object.assign(fields, { slotId: 7 }))
  on('held_item_slot', 'last')
  on('close_window', 'last')
  on('close_window', 'first')
  on('held_item_slot', 'normal', (it) => {
    if (it.fields.slotId === 1) it.drop()
    if (it.fields.slotId === 2) it.replace('close_window', { windowId: 0 })
  })
  on('held_item_slot', 'first')
  const { client, server } = await join()
  client.write(slot(0), slot(1), slot(2))
  expect(await server.read(2)).toEqual([slot(0), ['close_window', { windowId: 0 }]])
  expect(calls.join(', ').replaceAll(' held_item_slot', '')).toBe(
    'first, normal, last, monitor, first, normal, monitor dropped, first, normal, last close_window',
  )
  plugin.onPacket((it) => it.drop(), { order: 'monitor' })
  client.write(slot(3))
  expect(await server.read(1)).toEqual([slot(3)])
  expect(failures).toEqual([expect.stringContaining('a monitor only watches')])
})

test('a subscription hears only its player, its versions, and only while it and its owner last', async () => {
  const { plugin, subscriber, join } = await startIntercepting('1.20.1')
  const [one, two] = [await join(), await join()]
  const heard = []
  const listen = (on, label, options = {}) =>
    on.onServerbound(
      'play',
      'held_item_slot',
      ({ fields }) => heard.push(`${label} ${fields.slotId}`),
      options,
    )
  const end = listen(subscriber({ player: one.player }), 'own')
  listen(subscriber({ player: one.player }), 'all', { allPlayers: true, since: 763, before: 764 })
  listen(subscriber({ isActive: false }), 'inactive')
  listen(plugin, 'newer', { since: 764 })
  listen(plugin, 'older', { before: 763 })
  async function send({ client, server }, slotId) {
    client.write(slot(slotId))
    await server.read(1)
  }
  await send(one, 1)
  await send(two, 2)
  end()
  await send(one, 3)
  expect(heard).toEqual(['own 1', 'all 1', 'all 2', 'all 3'])
})

test.each([
  [['play', 'positon', () => {}], 'no version has a serverbound play packet named positon'],
  [['play', 'map_chunk', () => {}], 'but there is a clientbound one'],
  [['login', 'login_start', () => {}], 'configuration or play, not login'],
  [['play', 'position'], 'must be a function'],
  [['play', 'position', () => {}, { order: 'early' }], 'there is no order "early"'],
  [['play', 'position', () => {}, { since: '1.21' }], 'protocol numbers'],
])('subscribing with %j is an error', async (args, message) => {
  const { plugin } = await startIntercepting('1.20.1')
  expect(() => plugin.onServerbound(...args)).toThrow(message)
})

describe('the packet stays as the handler before left it, if a handler', () => {
  const fail = () => {
    throw new Error('oops')
  }
  test.each([
    ['throws after a nested edit', (it) => it.fields.entityIds.push(9) && fail(), 'oops'],
    ['throws after a drop', (it) => it.drop() ?? fail(), 'oops'],
    ['throws after editing the bytes', (it) => it.bytes.fill(9, 2) && fail(), 'oops'],
    ['rejects after an edit', async (it) => it.fields.entityIds.pop() && fail(), 'oops'],
    ['makes an edit that cannot be encoded', (it) => it.fields.entityIds.push('x'), 'field entityIds'],
    ['makes it too large', (it) => Object.assign(it, { bytes: Buffer.alloc(3e6, 0x3e) }), '2090000 bytes'],
    ['replaces it with what this version lacks', (it) => it.replace('transfer', {}), 'protocol 763 has no'],
  ])('%s', async (_, handler, message) => {
    const { plugin, join, failures } = await startIntercepting('1.20.1')
    plugin.onClientbound('play', 'entity_destroy', ({ fields }) => fields.entityIds.push(2))
    plugin.onClientbound('play', 'entity_destroy', handler)
    plugin.onClientbound('play', 'entity_destroy', ({ fields }) => fields.entityIds.push(3))
    const { client, server } = await join()
    server.write(destroy(1))
    expect(await client.read(1)).toEqual([destroy(1, 2, 3)])
    expect(failures).toEqual([expect.stringMatching(`^clientbound play packet entity_destroy: .*${message}`)])
  })
})

test("a packet that does not fit its layout goes on, is told of once, and is no plugin's failure", async () => {
  const { plugin, join, failures, warnings } = await startIntercepting('1.20.1')
  plugin.onServerbound('play', 'held_item_slot', ({ fields }) => fields)
  const { client, server } = await join()
  const odd = Buffer.concat([client.encode(slot(1)), hex('ff')])
  client.write(odd, odd)
  expect([await server.peer.receive(), await server.peer.receive()]).toEqual([odd, odd])
  expect(warnings).toEqual([expect.stringMatching(/^Plugin mine could not read .* held_item_slot, byte 3/)])
  expect(failures).toEqual([])
})

test.each(['1.8.8', '1.21.4'])(
  'a real %s client gets edited packets, also compressed ones',
  async (version) => {
    const backend = await startServer(version)
    const { plugin, port, failures } = await startIntercepting(version, { backend })
    plugin.onPacket(async (it) => {
      if (it.name === 'entity_destroy') it.fields.entityIds.reverse()
    })
    const { client, remote } = await join(port, backend)
    const entityIds = Array.from({ length: 500 }, (_, index) => index)
    remote.write('entity_destroy', { entityIds })
    expect(await next(client, 'entity_destroy')).toEqual({ entityIds: entityIds.toReversed() })
    expect(failures).toEqual([])
  },
)
