// Clients and servers of the minecraft-protocol package, which share no code with Russet.
import { once } from 'node:events'
import { Agent } from 'node:https'
import { connect } from 'node:net'
import protocol from 'minecraft-protocol'
import { onTestFinished } from 'vitest'
import { proxyLine } from './raw-peer.ts'

/** In online mode if given a mock session server. `joins` collects the server's end of each player in play. */
export async function startServer(version, sessions = undefined, options = {}) {
  const server = protocol.createServer({
    host: '127.0.0.1',
    port: 0,
    version,
    'online-mode': sessions !== undefined,
    agent: sessions && agentFor(sessions),
    hideErrors: true,
    ...options,
  })
  const joins = []
  server.on('playerJoin', (client) => joins.push(client))
  await once(server, 'listening')
  onTestFinished(() => server.close())
  return { server, joins, port: server.socketServer.address().port }
}

export function startClient(port, version, options = {}) {
  const defaults = { host: '127.0.0.1', username: 'Steve', auth: 'offline', hideErrors: true }
  const client = protocol.createClient({ ...defaults, port, version, ...options })
  client.errors = []
  client.on('error', (error) => client.errors.push(error))
  onTestFinished(() => client.socket?.destroy())
  return client
}

/** Options for a client that comes through a balancer, which says that it is at `address`. */
export function comingFrom(address, port) {
  return {
    connect(client) {
      const socket = connect(port, '127.0.0.1')
      socket.write(proxyLine(address))
      client.setSocket(socket)
    },
  }
}

/** The packet or value of the next such event. Rejects if the connection ends first. */
export function next(peer, event) {
  return new Promise((resolve, reject) => {
    const onEnd = (reason) => reject(new Error(`ended before ${event}: ${reason} ${peer.errors ?? ''}`))
    peer.once(event, (value) => {
      peer.off('end', onEnd)
      resolve(value)
    })
    peer.once('end', onEnd)
  })
}

/** A client in play, and the server's end of it. */
export async function join(port, { server }, options = {}) {
  const admitted = once(server, 'playerJoin')
  const client = startClient(port, server.mcversion.minecraftVersion, options)
  await next(client, 'playerJoin')
  const [remote] = await admitted
  return { client, remote }
}

/** The text with which the client is disconnected, in any state. */
export async function kickMessage(client) {
  const { reason } = await Promise.race([next(client, 'disconnect'), next(client, 'kick_disconnect')])
  if (typeof reason !== 'string') return reason.value
  const { text, translate } = JSON.parse(reason)
  return translate ?? text
}

/** The package has no setting for its session server, so its requests are led to the mock's socket. */
function agentFor(sessions) {
  return Object.assign(new Agent(), { createConnection: () => connect(sessions.port, '127.0.0.1') })
}
