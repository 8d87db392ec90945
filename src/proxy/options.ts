import type { ProxyHooks } from './hooks.ts'
import type { Identity } from './identity/identity.ts'

export interface Address {
  host: string
  port: number
}

export type ProxyProtocolVersion = 'v1' | 'v2'

export interface ServerAddress extends Address {
  /** The header that the server expects on every connection. */
  proxyProtocol?: ProxyProtocolVersion | undefined
}

export interface ProxyLog {
  debug(message: string): void
  info(message: string): void
  warn(message: string): void
  error(message: string): void
}

export interface ProxyOptions {
  listen: Address
  mode: 'auto' | 'inspect' | 'relay'
  /** Whether Russet authenticates the players it inspects; `auto` follows the backend. */
  onlineMode: boolean | 'auto'
  /** The URL under which `/session/minecraft/hasJoined` is found. */
  sessionServer: string
  /** Whether the session server is told each player's address; `auto` follows the backend. */
  preventProxyConnections?: boolean | 'auto'
  log: ProxyLog
  timeouts?: Partial<Timeouts>
  limits?: Partial<Limits>
  /** Addresses and ranges whose connections start with a PROXY protocol header. */
  trustedProxies?: readonly string[]
  addresses?: AddressPolicy
  status?: StatusOptions
  hooks?: ProxyHooks | undefined
  /** Without it, nobody waits for the server. */
  hold?: HoldOptions | undefined
  /** Called when a joiner begins to wait for the server, after bans and plugins have let them pass. */
  onWaiting?: (joiner: Joiner) => void
}

/** Times are in milliseconds. */
export interface HoldOptions {
  limit: number
  /** Between two logins of those who waited. */
  pace: number
  /** How many may wait who have not been on the server. */
  joiners: number
  /** With which a stopping server kicks, besides the usual ones. */
  stopMessages: readonly string[]
}

export interface Joiner {
  name: string
  /** As the server will know it. Undefined where only the server can tell. */
  uuid: string | undefined
  isAuthenticated: boolean
  address: string
}

/** What the proxy must be told about players' IP addresses. */
export interface AddressPolicy {
  /** The local address from which such a player is connected to the server, if not the usual one. */
  aliasOf(address: string): string | undefined
  /** The ban in force, if any. */
  banOf(address: string): Ban | undefined
}

export interface Ban {
  /** What was banned: the address itself, or its alias. */
  address: string
  reason: string | undefined
  expires: Date | undefined
}

export interface StatusOptions {
  /** With `&` or `§` codes. */
  motd?: string | undefined
  /** A `data:` URL. */
  favicon?: string | undefined
  /** For how many milliseconds the server's answer is reused. */
  cache?: number
}

/** Logins are counted by the minute, and IPv6 addresses by their /64. */
export interface Limits {
  connections: number
  connectionsPerAddress: number
  logins: number
  loginsPerAddress: number
  /** Ranges that, like loopback, count only towards `connections`. */
  exempt: readonly string[]
  /** Of inflated packets, from one client. */
  mebibytesPerSecond: number
}

/** A school behind one address can rejoin all at once after a restart. */
export const DEFAULT_LIMITS: Limits = {
  connections: 5000,
  connectionsPerAddress: 100,
  logins: 3000,
  loginsPerAddress: 100,
  exempt: [],
  mebibytesPerSecond: 5,
}

/** In milliseconds. */
export interface Timeouts {
  /** For the handshake, and again for a server-list exchange. */
  handshake: number
  /** From the handshake to the end of the login. */
  login: number
  /** For a silent client in configuration. The state as a whole has no limit: it may show a prompt. */
  configuration: number
  /** For the server to accept a connection, or to answer a status request. */
  backend: number
  sessionServer: number
  /** For a peer that has stopped reading. */
  stall: number
}

export const DEFAULT_TIMEOUTS: Timeouts = {
  handshake: 10_000,
  login: 60_000,
  configuration: 120_000,
  backend: 5_000,
  sessionServer: 10_000,
  stall: 60_000,
}

/** The Minecraft server behind the proxy. */
export interface Backend {
  address: ServerAddress
  /** Undefined for a server run elsewhere, whose settings cannot be read. */
  onlineMode: boolean | undefined
  /** Whether it is set up for Velocity or BungeeCord forwarding. */
  forwarding: boolean
  preventProxyConnections?: boolean
  /** For how many milliseconds after a login it refuses another from the same address. */
  loginThrottle?: number | undefined
  /** How Russet tells it who a player is, if there is a way. */
  identity?: Identity | undefined
}

/**
 * While the server is down, the server list shows `motd`. Players wait if it `isComingBack`, and whoever cannot
 * wait is told `message`. One that `isAsleep` comes back only once `onWaiting` names someone who may wake it.
 */
export type Availability =
  | { up: true; backend: Backend }
  | { up: false; isComingBack: boolean; isAsleep?: boolean; motd: string; message: string }
