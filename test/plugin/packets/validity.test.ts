import { expect, test } from 'vitest'
import { startIntercepting, switchTo } from '../../support/intercepting.ts'

const destroy = (...entityIds) => ['entity_destroy', { entityIds }]
const DELIMITER = ['bundle_delimiter', {}]

test.each(['1.20.1', '1.21.4'])(
  'on %s, play packets wait for Join Game in both directions',
  async (version) => {
    const { logIn } = await startIntercepting(version)
    const ends = await logIn()
    const { client, server, player } = ends
    player.sendToClient('play', 'entity_destroy', { entityIds: [1] })
    player.sendToServer('play', 'held_item_slot', { slotId: 1 })
    if (player.state === 'configuration') await switchTo('play', ends)
    player.sendToClient('play', 'entity_destroy', { entityIds: [2] })
    server.write(server.idOnly('login'))
    expect(await client.peer.receive()).toEqual(server.idOnly('login'))
    expect(await client.read(2)).toEqual([destroy(1), destroy(2)])
    expect(await server.names(1)).toEqual(['held_item_slot'])
  },
)

test('packets wait through a second configuration, of which the hooks hear', async () => {
  const heard = []
  const hooks = { onStateChange: ({ state }) => heard.push(state), onClientReset: () => heard.push('reset') }
  const ends = await (await startIntercepting('1.21.4', { hooks })).join()
  const { client, server, player } = ends
  player.sendToClient('configuration', 'ping', { id: 1 })
  await switchTo('configuration', ends)
  player.sendToClient('play', 'entity_destroy', { entityIds: [1] })
  expect(await client.names(1)).toEqual(['ping'])
  await switchTo('play', ends)
  server.write(server.idOnly('login'))
  await client.peer.receive()
  expect(await client.read(1)).toEqual([destroy(1)])
  expect(heard).toEqual(['play', 'configuration', 'play', 'reset'])
})

test('an update that has waited for a boss bar which the client has forgotten is dropped', async () => {
  const ends = await (await startIntercepting('1.20.2')).join()
  const { client, server, player } = ends
  const [old, fresh] = ['a', 'b'].map((digit) => `${digit.repeat(8)}-0000-0000-0000-000000000000`)
  const bar = { title: '"Boss"', health: 1, color: 0, dividers: 0, flags: 0 }
  const send = (entityUUID, action) => player.sendToClient('play', 'boss_bar', { ...bar, entityUUID, action })
  await switchTo('configuration', ends)
  send(old, 2)
  send(fresh, 0)
  send(fresh, 2)
  await switchTo('play', ends)
  server.write(server.idOnly('login'))
  await client.peer.receive()
  send(old, 0)
  send(old, 2)
  expect((await client.read(4)).map(([, it]) => [it.entityUUID, it.action])).toEqual([
    [fresh, 0],
    [fresh, 2],
    [old, 0],
    [old, 2],
  ])
})

test('only so many packets can wait for their state', async () => {
  const { player } = await (await startIntercepting('1.21.4')).logIn()
  const send = () => player.sendToClient('play', 'entity_destroy', { entityIds: [] })
  for (let count = 0; count < 4096; count++) send()
  expect(send).toThrow('4096 packets or 8 MiB already do for Steve')
  const sendLarge = () => player.sendToServer('play', Buffer.alloc(2e6, 0x7f))
  for (let count = 0; count < 4; count++) sendLarge()
  expect(sendLarge).toThrow('cannot wait')
})

test('a plugin that drops everything breaks no switch of state, keep-alive, bundle or Join Game', async () => {
  const { plugin, join, failures } = await startIntercepting('1.21.4')
  plugin.onPacket((packet) => packet.drop())
  const ends = await join()
  const { client, server } = ends
  server.write(DELIMITER, destroy(1), DELIMITER, ['keep_alive', { keepAliveId: 1n }])
  expect(await client.names(3)).toEqual(['bundle_delimiter', 'bundle_delimiter', 'keep_alive'])
  await switchTo('configuration', ends)
  expect(failures).toHaveLength(8)
  expect(failures.at(-1)).toMatch(
    /configuration_acknowledged cannot be dropped or replaced: it switches the state/,
  )
})

test('nor can they be edited, sent, or made from another packet', async () => {
  const { plugin, join, failures } = await startIntercepting('1.21.4')
  plugin.onServerbound('play', 'keep_alive', ({ fields }) => fields.keepAliveId++)
  plugin.onServerbound('play', 'held_item_slot', (packet) => packet.replace('configuration_acknowledged', {}))
  const { client, server, player } = await join()
  const sent = [
    ['keep_alive', { keepAliveId: 1n }],
    ['held_item_slot', { slotId: 1 }],
  ].map((it) => client.encode(it))
  client.write(...sent)
  expect([await server.peer.receive(), await server.peer.receive()]).toEqual(sent)
  expect(failures).toEqual([
    expect.stringContaining('cannot be edited'),
    expect.stringContaining('cannot be sent'),
  ])
  for (const name of ['keep_alive', 'bundle_delimiter', 'start_configuration', 'kick_disconnect'])
    expect(() => player.sendToClient('play', server.idOnly(name))).toThrow(
      `${name} cannot be sent by a plugin`,
    )
})

test('a bundle that plugins fill is split, and one that is open at a kick is closed', async () => {
  const { plugin, join } = await startIntercepting('1.20.1')
  plugin.onClientbound('play', 'entity_destroy', (_, player) => {
    for (let count = 0; count < 4097; count++) player.sendToClient('play', 'ping', { id: count })
    player.kick('Enough')
  })
  const { client, server } = await join()
  server.write(DELIMITER, destroy(1))
  const names = await client.names(4101)
  expect(names.flatMap((name, index) => (name === 'bundle_delimiter' ? [index] : []))).toEqual([
    0, 4097, 4098, 4100,
  ])
  expect(await client.peer.kickMessage()).toBe('Enough')
})
