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
