import { randomBytes, randomUUID } from 'node:crypto'
import { expect, test } from 'vitest'
import { RESTARTING, startPlaying, startWorld, upAt } from '../../support/holding.ts'
import { everyNth } from '../../support/long.ts'
import { next } from '../../support/minecraft-protocol.ts'
import { eventually } from '../../support/wrapped.ts'

/** One release for each layout of Join Game, Respawn, the keep-alive and what is left over. */
const LAYOUTS =
  '1.7.10 1.8.8 1.9.4 1.12.2 1.14.4 1.15.2 1.16.1 1.16.5 1.18.2 1.19.2 1.19.3 1.20.1 1.20.2 1.20.6 1.21.4 26.1'
const TEXT = '{"text":"x"}'
const SETTINGS = {
  locale: 'de_de',
  viewDistance: 7,
  chatFlags: 0,
  chatColors: true,
  skinParts: 1,
  mainHand: 1,
  difficulty: 1,
  showCape: true,
  particleStatus: 'all',
}

function showThings(remote, protocol) {
  const player = { uuid: randomUUID(), name: 'Alex', properties: [], gamemode: 0, ping: 0 }
  if (protocol < 47) remote.write('player_info', { playerName: 'Alex', online: true, ping: 0 })
  else if (protocol < 761) remote.write('player_info', { action: 'add_player', data: [player] })
  else remote.write('player_info', { action: { add_player: true }, data: [{ ...player, player }] })
  for (const name of ['stays', 'goes']) {
    remote.write('scoreboard_objective', {
      name,
      action: 0,
      displayText: TEXT,
      type: protocol < 393 ? 'integer' : 0,
    })
  }
  remote.write('scoreboard_objective', { name: 'goes', action: 1, displayText: '' })
  const team = {
    team: 'red',
    mode: 0,
    name: TEXT,
    prefix: TEXT,
    suffix: TEXT,
    friendlyFire: 0,
    color: 0,
    formatting: 0,
  }
  const rules = { nameTagVisibility: 'always', collisionRule: 'always', players: [] }
  remote.write(protocol <= 47 ? 'scoreboard_team' : 'teams', { ...team, ...rules })
  if (protocol <= 47) return
  remote.write('boss_bar', {
    entityUUID: randomUUID(),
    action: 0,
    title: TEXT,
    health: 1,
    color: 0,
    dividers: 0,
    flags: 0,
  })
}

test.for(everyNth(LAYOUTS.split(' '), 2))('%s: a player lives through two restarts', async (version) => {
  const { proxy, client, order, heard, hears, ...first } = await startPlaying(version)
  const protocol = first.world.server.mcversion.version
  const [brand, register] =
    protocol < 393 ? ['MC|Brand', 'REGISTER'] : ['minecraft:brand', 'minecraft:register']
  let remote = first.remote
  client.write('custom_payload', { channel: brand, data: Buffer.from('\x03abc') })
  client.write('custom_payload', { channel: register, data: Buffer.from('a:b\0c:d') })
  client.write('settings', SETTINGS)
  await next(remote, 'settings')

  for (const round of [1, 2]) {
    if (protocol < 764) showThings(remote, protocol)
    remote.write('custom_payload', { channel: 'a:b', data: Buffer.alloc(1) })
    await next(client, 'custom_payload')
    // Never closed, and the client would hold back all that follows.
    if (protocol >= 762) remote.write('bundle_delimiter', {})
    heard.length = 0
    const left = next(remote, 'end')
    proxy.setAvailability(RESTARTING)
    await left
    await hears(protocol < 47 ? 'You stay connected' : 'Peeling, 40%')
    expect(proxy.players).toEqual([{ name: 'Steve', inspected: true }])

    const world = await startWorld(version, undefined, { keepAlive: false })
    const rejoined = next(client, 'login')
    proxy.setAvailability(upAt(world.port))
    expect((await rejoined).entityId).toBe(world.port)
    remote = world.joins[0]
    const data = randomBytes(2000)
    client.write('custom_payload', { channel: 'a:b', data })
    await eventually(() => expect(remote.received.at(-1).data).toEqual(data))

    const payloads = remote.received.filter(({ name }) => name === 'custom_payload')
    expect(payloads.slice(0, 2).map((it) => `${it.channel} ${it.data}`)).toEqual([
      `${brand} \x03abc`,
      `${register} a:b\0c:d`,
    ])
    // From 1.20.2 this client announces its defaults anew in each configuration.
    const settings = remote.received.find(({ name }) => name === 'settings')
    expect(settings).toMatchObject(
      protocol < 764 ? { locale: 'de_de', state: 'play' } : { state: 'configuration' },
    )
    expect(remote.received.filter(({ name }) => /keep_alive|configuration_ack/.test(name))).toEqual([])
    expect(order).toEqual({ faults: [], joins: round + 1 })
  }
})
