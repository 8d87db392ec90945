import { describe, expect, test } from 'vitest'
import { HOLD, RESTARTING, startPlaying, startWorld, upAt } from '../../support/holding.ts'
import { kickMessage, next, startClient } from '../../support/minecraft-protocol.ts'
import { startProxy } from '../../support/proxy.ts'
import { packet, sized, startRawServer } from '../../support/raw-peer.ts'
import { signedIn, startSessionServer } from '../../support/session-server.ts'
import { eventually } from '../../support/wrapped.ts'

describe.for(['1.12.2', '1.21.4'])('%s', (version) => {
  test.for(['Banned by an operator', 'Server closed'])(
    'a kick with "%s" by a server that runs on is a kick',
    async (reason) => {
      const { client, remote, world } = await startPlaying(version)
      const told = kickMessage(client)
      remote.end(reason)
      expect(JSON.stringify(await told)).toContain(reason)
      expect(world.joins).toHaveLength(1)
    },
  )

  test.for([
    ['kicks', (remote) => remote.end('Server is restarting')],
    ['kicks in words of its own', (remote) => remote.end('Back soon')],
    ['dies', (remote) => remote.socket.destroy()],
  ])('a player is held if the server %s before Russet knows', async ([, part]) => {
    const { proxy, client, remote, world, hears } = await startPlaying(version, {
      hold: { ...HOLD, stopMessages: ['Back soon'] },
    })
    world.server.socketServer.close()
    part(remote)
    await hears('Waiting for the server')
    proxy.setAvailability(RESTARTING)
    proxy.setAvailability(upAt((await startWorld(version)).port))
    await next(client, 'login')
  })

  test('a ban on the new server reaches the player', async () => {
    const { proxy, client } = await startPlaying(version)
    const world = await startWorld(version, undefined, {
      beforeLogin: (remote) => remote.end('You are banned'),
    })
    proxy.setAvailability(RESTARTING)
    proxy.setAvailability(upAt(world.port))
    expect(JSON.stringify(await kickMessage(client))).toContain('You are banned')
  })
})

test.for(['says so', 'hangs up'])('a player is told of another version by a server that %s', async (way) => {
  const { proxy, client } = await startPlaying('1.16.5')
  const backend = await startRawServer()
  const told = kickMessage(client)
  proxy.setAvailability(RESTARTING)
  proxy.setAvailability(upAt(backend.port))
  const login = await backend.accept()
  if (way === 'says so')
    login.send(packet(0, sized('{"translate":"multiplayer.disconnect.incompatible","with":["1.17"]}')))
  else {
    login.socket.end()
    const status = await backend.accept()
    status.send(packet(0, sized('{"version":{"name":"1.17","protocol":755}}')))
  }
  expect(await told).toMatch(/another version/)
})

test('a hold ends at its limit', async () => {
  const { proxy, client } = await startPlaying('1.16.5', { hold: { ...HOLD, limit: 1 } })
  proxy.setAvailability(RESTARTING)
  expect(await kickMessage(client)).toMatch(/too long to come back/)
})

test('a hold ends when the server is not coming back after all', async () => {
  const { proxy, client } = await startPlaying('1.16.5')
  proxy.setAvailability(RESTARTING)
  proxy.setAvailability({ ...RESTARTING, isComingBack: false, message: 'Shutting down' })
  expect(await kickMessage(client)).toBe('Shutting down')
})

test('a player who was never authenticated is not brought to a server that needs it', async () => {
  const { proxy, client } = await startPlaying('1.16.5')
  const world = await startWorld('1.16.5')
  const connections = []
  world.server.on('connection', (remote) => connections.push(remote))
  proxy.setAvailability(RESTARTING)
  proxy.setAvailability(upAt(world.port, { identity: { method: 'bungeecord' } }))
  expect(await kickMessage(client)).toMatch(/join again/)
  expect(connections).toEqual([])
})

test('an authenticated player comes back without a second check', async () => {
  const sessions = await startSessionServer()
  const account = signedIn(sessions, sessions.addAccount('Steve'))
  const { proxy, client, world } = await startPlaying(
    '1.21.4',
    { onlineMode: true, sessionServer: sessions.url },
    account,
  )
  proxy.setAvailability(RESTARTING)
  proxy.setAvailability(upAt(world.port))
  await next(client, 'login')
  expect(sessions.checks).toHaveLength(1)
})

test('a server that drops the first attempt is tried again', async () => {
  const { proxy, client, world, order } = await startPlaying('1.21.4')
  world.server.once('connection', (remote) => remote.socket.destroy())
  proxy.setAvailability(RESTARTING)
  proxy.setAvailability(upAt(world.port))
  await next(client, 'login')
  expect(order).toEqual({ faults: [], joins: 2 })
})

test('players behind one address come back no faster than the server throttles them', async () => {
  const world = await startWorld('1.12.2')
  const addresses = { aliasOf: () => '127.0.0.2', banOf: () => undefined }
  const { proxy, port } = await startProxy(world.port, { hold: HOLD, addresses })
  const clients = ['Ann', 'Bob', 'Cy'].map((username) => startClient(port, '1.12.2', { username }))
  await Promise.all(clients.map((client) => next(client, 'login')))
  proxy.setAvailability(RESTARTING)
  proxy.setAvailability(upAt(world.port, { loginThrottle: 3_600_000 }))
  await eventually(() => expect(world.joins).toHaveLength(4))
  // Two more rounds of the waiting room, in which nobody else may have come.
  const waiting = clients.find(({ username }) => username !== world.joins[3].username)
  await next(waiting, 'keep_alive')
  await next(waiting, 'keep_alive')
  expect(world.joins).toHaveLength(4)
})
