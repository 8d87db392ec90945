import type { Handshake } from '../protocol/handshake.ts'
import type { PacketTable } from '../protocol/packet-table.ts'
import type { Backend, ProxyOptions } from './options.ts'

export type Route =
  { way: 'inspect'; table: PacketTable; authenticate: boolean } | { way: 'relay' | 'refuse'; because: string }

/** Decides how one player reaches the server, without changing who can join or as whom. */
export function chooseRoute(
  { mode, onlineMode }: Pick<ProxyOptions, 'mode' | 'onlineMode'>,
  backend: Backend,
  handshake: Handshake,
  table: PacketTable | undefined,
): Route {
  if (backend.onlineMode) return { way: 'relay', because: 'the server is in online mode' }

  // Where Russet is the only one who authenticates, a relayed player could claim any name.
  const authenticate = onlineMode === true
  if (mode === 'relay') {
    return authenticate && backend.onlineMode === false
      ? { way: 'refuse', because: 'relay mode cannot authenticate players for an offline-mode server' }
      : { way: 'relay', because: 'the proxy is in relay mode' }
  }
  if (!table) {
    const because = `Russet does not know the packets of protocol ${handshake.protocol}`
    return { way: authenticate ? 'refuse' : 'relay', because }
  }
  if (authenticate) return { way: 'inspect', table, authenticate }

  if (backend.forwarding) return { way: 'relay', because: 'the server is set up for another proxy' }
  if (handshake.host.includes('\0')) {
    return { way: 'relay', because: 'the handshake carries data from Forge or another proxy' }
  }
  return { way: 'inspect', table, authenticate }
}
