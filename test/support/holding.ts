import { expect } from 'vitest'
import { joinGameFor } from './join-game.js'
import { next, startClient, startServer } from './minecraft-protocol.ts'
import { watchOrder } from './packet-order.js'
import { startProxy } from './proxy.ts'
import { eventually } from './wrapped.ts'

export const HOLD = { limit: 60_000, pace: 0, joiners: 10, stopMessages: [] }
export const RESTARTING = { up: false, isComingBack: true, motd: 'Peeling, 40%', message: 'Try again' }

export function upAt(port, backend = {}) {
  return {
    up: true,
    backend: { address: { host: '127.0.0.1', port }, onlineMode: false, forwarding: false, ...backend },
  }
}

/** A server that sends Join Game. Each of its `joins` has the packets that it `received` after the login. */
export async function startWorld(version, sessions = undefined, options = {}) {
  const world = await startServer(version, sessions, options)
  world.server.on('connection', (remote) => {
    remote.received = []
    remote.on('packet', (packet, { name, state }) => remote.received.push({ ...packet, name, state }))
  })
  world.server.on('playerJoin', (remote) => remote.write('login', joinGameFor(version, world.port)))
  return world
}

/** A player in the world behind a proxy that holds. `heard` collects all that they are sent, as JSON. */
export async function startPlaying(version, options = {}, clientOptions = {}) {
  const world = await startWorld(version)
  const started = await startProxy(world.port, { hold: HOLD, ...options })
  const client = startClient(started.port, version, clientOptions)
  const order = watchOrder(client)
  const heard = []
  client.on('packet', (packet, { name }) =>
    heard.push(
      `${name} ${JSON.stringify(packet, (_, value) => (typeof value === 'bigint' ? `${value}` : value))}`,
    ),
  )
  await next(client, 'login')
  const hears = (pattern) => eventually(() => expect(heard.find((it) => it.match(pattern))).toBeDefined())
  return { ...started, world, remote: world.joins[0], client, order, heard, hears }
}
