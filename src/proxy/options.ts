export interface Address {
  host: string
  port: number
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
  log: ProxyLog
  timeouts?: Partial<Timeouts>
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
  address: Address
  /** Undefined for a server run elsewhere, whose settings cannot be read. */
  onlineMode: boolean | undefined
  /** Whether it is set up for Velocity or BungeeCord forwarding. */
  forwarding: boolean
}

/** While the server is down, the server list shows `motd` and a joining player is told `message`. */
export type Availability = { up: true; backend: Backend } | { up: false; motd: string; message: string }
