// The two ways in which a player is brought to the server.
import { messageOf } from '../protocol/errors.ts'
import type { Handshake } from '../protocol/handshake.ts'
import { connectToBackend } from './backend/connect.ts'
import { BackendLoginHandler } from './backend/login.ts'
import type { Client } from './client/client.ts'
import { ClientLoginHandler } from './client/player-handlers.ts'
import type { Connection } from './connection.ts'
import { MESSAGES } from './messages.ts'
import type { Backend } from './options.ts'
import type { Player } from './player.ts'

/** The packets that open a login, and the server that is to get them. */
export interface Login {
  backend: Backend
  handshake: Handshake
  loginStart: Buffer
}

export async function relay(client: Client, login: Login, because: string): Promise<void> {
  const backend = await startLogin(client, login)
  if (!backend) return
  client.context.log.info(`${client.label} is relayed: ${because}`)
  client.relayWith(backend)
}

export async function inspect(player: Player, login: Login): Promise<void> {
  const backend = await startLogin(player.client, login)
  if (!backend) return
  player.attach(backend)
  player.client.setHandler(new ClientLoginHandler(player))
  backend.setHandler(new BackendLoginHandler(player, backend))
}

/** Undefined if the client has left, or has been told that the server is not there. */
async function startLogin(client: Client, login: Login): Promise<Connection | undefined> {
  if (client.isClosed) return undefined
  const { context } = client
  const { address } = login.backend
  let backend: Connection
  try {
    backend = await connectToBackend(address, login.handshake, context.timeouts, client.origin())
  } catch (error) {
    const server = `${address.host}:${address.port}`
    context.log.warn(`${client.label} could not be connected to ${server}: ${messageOf(error)}`)
    client.disconnect(context.availability.up ? MESSAGES.unreachable : context.availability.message)
    return undefined
  }
  if (client.isClosed) {
    backend.close()
    return undefined
  }
  backend.send(login.loginStart)
  return backend
}
