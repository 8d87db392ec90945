import { type Handshake, hasForwardingData } from '../protocol/handshake.ts'
import type { PacketTable } from '../protocol/packet-table.ts'
import { PROTOCOL } from '../protocol/states.ts'
import type { Account } from './identity/account.ts'
import type { SessionBridge } from './identity/bridge.ts'
import { MESSAGES } from './messages.ts'
import type { Backend, ProxyOptions } from './options.ts'

export type Route =
  | { way: 'inspect'; table: PacketTable; authenticate: boolean }
  | { way: 'relay' | 'refuse'; because: string; toPlayer?: string }

/** What is known of a player after Login Start. */
export interface Arrival {
  handshake: Handshake
  table: PacketTable | undefined
  /** Whether the client brought a chat key of 1.19 to 1.19.2. */
  hasKey: boolean
}

type Options = Pick<ProxyOptions, 'mode' | 'onlineMode'>

const RELAY_MODE = 'the proxy is in relay mode'
const FOREIGN_DATA = 'the handshake carries data from Forge or another proxy'

/** Decides how one player reaches the server, without changing who can join or as whom. */
export function chooseRoute(options: Options, backend: Backend, arrival: Arrival): Route {
  const route = byIdentity(options, backend, arrival)
  // A new version must work on its first day, and a server turns away a protocol that it does not speak.
  if (route.way !== 'relay' || options.mode !== 'inspect' || !arrival.table) return route
  // A client chooses its handshake, and must not thereby choose to get past the plugins.
  const because = `${route.because}. proxy.mode: inspect refuses such a player, whom auto would relay`
  return { way: 'refuse', because, toPlayer: MESSAGES.cannotInspect }
}

/** Whether a player who was checked for an earlier server would be checked in the same way for this one. */
export function stillFits(options: Options, backend: Backend, account: Account): boolean {
  const { handshake, table, key, isAuthenticated } = account
  const route = chooseRoute(options, backend, { handshake, table, hasKey: key !== undefined })
  return route.way === 'inspect' && route.authenticate === isAuthenticated
}

function byIdentity(options: Options, backend: Backend, arrival: Arrival): Route {
  const { identity } = backend
  if (identity?.method === 'bridge') return withBridge(options, identity.bridge, arrival)
  if (identity) return withForwarding(options, identity.method, arrival)
  if (backend.onlineMode) return relay('the server is in online mode')
  return withoutIdentity(options, backend, arrival)
}

/** The server is in online mode, so whoever cannot be inspected is safe to relay. */
function withBridge({ mode, onlineMode }: Options, bridge: SessionBridge, arrival: Arrival): Route {
  const { handshake, table, hasKey } = arrival
  if (bridge.failure) return bridge.failure
  if (mode === 'relay') return relay(RELAY_MODE)
  if (onlineMode === false) return relay('proxy.onlineMode is false, so the server must authenticate')
  if (!table) return relay(unknown(handshake))
  if (table.protocol < PROTOCOL.v1_16) return relay('the session bridge needs 1.16 or later')
  if (hasKey) return relay('on 1.19 to 1.19.2 only the client itself can prove its chat key')
  if (hasForeignData(mode, handshake)) return relay(FOREIGN_DATA)
  return { way: 'inspect', table, authenticate: true }
}

/** The server believes what it is told, so nobody is ever relayed to it. */
function withForwarding({ onlineMode }: Options, method: string, { handshake, table }: Arrival): Route {
  if (!table) return { way: 'refuse', because: unknown(handshake) }
  if (method === 'velocity' && table.protocol < PROTOCOL.v1_13) {
    return { way: 'refuse', because: "Velocity's forwarding needs 1.13 or later" }
  }
  return { way: 'inspect', table, authenticate: onlineMode !== false }
}

function withoutIdentity(
  { mode, onlineMode }: Options,
  backend: Backend,
  { handshake, table }: Arrival,
): Route {
  // Where Russet is the only one known to authenticate, a relayed player could claim any name.
  if (onlineMode === true) {
    if (mode === 'relay') return { way: 'refuse', because: 'relay mode cannot authenticate players' }
    return table
      ? { way: 'inspect', table, authenticate: true }
      : { way: 'refuse', because: unknown(handshake) }
  }
  if (mode === 'relay') return relay(RELAY_MODE)
  if (!table) return relay(unknown(handshake))
  if (backend.forwarding) return relay('the server is set up for another proxy')
  if (hasForeignData(mode, handshake)) return relay(FOREIGN_DATA)
  return { way: 'inspect', table, authenticate: false }
}

/** Mods may exceed Russet's limits, so a Forge client is inspected only where it cannot be relayed. */
function hasForeignData(mode: Options['mode'], { host }: Handshake): boolean {
  return mode === 'inspect' ? hasForwardingData(host) : host.includes('\0')
}

function relay(because: string): Route {
  return { way: 'relay', because }
}

function unknown({ protocol }: Handshake): string {
  return `Russet does not know the packets of protocol ${protocol}`
}
