// The two ways in which a player is brought to the server.
import { loadCodecs } from '../protocol/codecs.ts'
import { messageOf } from '../protocol/errors.ts'
import { isLoopback, plainAddress } from './addresses/ip.ts'
import { connectToBackend, type Origin } from './backend/connect.ts'
import { logIn } from './backend/login.ts'
import type { Client } from './client/client.ts'
import { FirstLogin } from './client/first-login.ts'
import type { Connection } from './connection.ts'
import type { LoginOpening } from './identity/introduction.ts'
import { MESSAGES } from './messages.ts'
import type { Backend } from './options.ts'
import type { Player } from './player.ts'

export async function relay(
  client: Client,
  backend: Backend,
  opening: LoginOpening,
  because: string,
): Promise<void> {
  const { log, timeouts } = client.context
  const server = await reach(client, backend, (origin) => {
    tellBridge(client, backend, origin)
    return connectToBackend(backend.address, opening.handshake, timeouts, origin)
  })
  if (!server) return
  server.send(opening.loginStart)
  log.info(`${client.label} is relayed: ${because}`)
  client.relayWith(server)
}

export async function inspect(player: Player, backend: Backend): Promise<void> {
  const { client, account } = player
  const { timeouts, hooks, hold } = client.context
  const codecs = (hooks || hold) && (await loadCodecs(player.table.protocol))
  const listener = new FirstLogin(player, backend, codecs)
  const server = await reach(client, backend, (origin) =>
    logIn(account, backend, { timeouts, origin }, listener),
  )
  if (server) player.attach(server)
}

/** Undefined if the client has left, or has been told that the server is not there. */
async function reach(
  client: Client,
  { address }: Backend,
  connect: (origin: Origin) => Promise<Connection>,
): Promise<Connection | undefined> {
  if (client.isClosed) return undefined
  const { context } = client
  let server: Connection
  try {
    server = await connect(client.origin())
  } catch (error) {
    const place = `${address.host}:${address.port}`
    context.log.warn(`${client.label} could not be connected to ${place}: ${messageOf(error)}`)
    client.disconnect(context.availability.up ? MESSAGES.unreachable : context.availability.message)
    return undefined
  }
  if (!client.isClosed) return server
  server.close()
  return undefined
}

/** With `prevent-proxy-connections`, the server would give the session server an address of Russet's. */
function tellBridge(client: Client, { identity, address }: Backend, { alias }: Origin): void {
  if (identity?.method !== 'bridge' || address.proxyProtocol) return
  const appearsAs = (seen: string): boolean =>
    alias === undefined ? isLoopback(seen) || seen === plainAddress(address.host) : seen === alias
  void client.closed.then(identity.bridge.expect({ name: client.name!, address: client.address, appearsAs }))
}
