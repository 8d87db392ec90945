// The admin API as types. It imports nothing, so that browser code can use it. Times are ISO 8601 strings.
//
// Requests carry `Authorization: Bearer TOKEN`, and bodies are JSON. The sign-in link is `/#token=TOKEN`.

/** By `METHOD path`. A status of 400 or more comes with an `ApiError`. */
export interface Routes {
  /** The only one of these that a world viewer has. */
  'GET /api/status': { response: Status }
  /** `in` is a duration such as `5m`. Without it the restart is now. */
  'POST /api/restart': { request: { in?: string }; response: Done }
  'POST /api/restart/postpone': { request: { by: string }; response: Done }
  'POST /api/restart/cancel': { response: Done }
  /** Also wakes a sleeping server. */
  'POST /api/server/start': { response: Done }
  /** Russet stays up. */
  'POST /api/server/stop': { response: Done }
  'GET /api/players': { response: { players: PlayerInfo[] } }
  'POST /api/players/kick': { request: { name: string; reason?: string }; response: Done }
  /** The backlog, oldest first. */
  'GET /api/console': { response: { lines: ConsoleLine[] } }
  /** One line, as typed into `russet run`, except that `stop` leaves Russet up. Answers come as console lines. */
  'POST /api/console': { request: { line: string }; response: Done }
  'GET /api/plugins': { response: { plugins: PluginInfo[] } }
  'POST /api/plugins/reload': { response: Done }
}

/** 400 bad input, 401 no or wrong token, 403 foreign origin or host, 404, 409 not now, 413, 429 too many tries. */
export interface ApiError {
  error: { code: string; message: string }
}

/** What happened, in a sentence. */
export interface Done {
  message: string
}

export type Status = ServerStatus | ViewerStatus

/** `russet world view`: there are worlds, and no server. */
export interface ViewerStatus {
  mode: 'viewer'
  version: string
}

export interface ServerStatus {
  mode: 'server'
  /** Russet's. */
  version: string
  startedAt: string
  /** Where players connect, as `host:port`. */
  listen: string
  /** False for a server run elsewhere, which has no console and cannot be restarted, stopped or started. */
  isWrapped: boolean
  phase: Phase
  phaseSince: string
  /** Where the cycle is heading. */
  goal: 'run' | 'sleep' | 'off' | 'end'
  /** 0 to 100 while peeling. */
  percent: number | null
  players: PlayerInfo[]
  /** It comes as soon after `earliest` as the server is empty, and at `latest` in any case. */
  nextRestart: { earliest: string; latest: string } | null
}

/** `stopped` passes by itself. `off` was asked for, and lasts until a start. Later versions may add phases. */
export type Phase =
  | 'idle'
  | 'checking'
  | 'backing up'
  | 'changing'
  | 'peeling'
  | 'preparing'
  | 'launching'
  | 'starting'
  | 'running'
  | 'stopping'
  | 'stopped'
  | 'recovering'
  | 'asleep'
  | 'off'
  | 'ended'

export interface PlayerInfo {
  name: string
  /** Null for a relayed player. */
  uuid: string | null
  address: string
  protocol: number
  /** Only an inspected player has a packet feed. */
  isInspected: boolean
  /** Waiting at Russet for the server to come back. */
  isHeld: boolean
  connectedAt: string
}

export interface ConsoleLine {
  /** Rises by one with each line, and starts again with Russet. */
  id: number
  time: string
  /** The server's output, Russet's log, or a command that someone gave. */
  source: 'server' | 'russet' | 'input'
  /** For the server, `error` means its standard error. */
  level: 'debug' | 'info' | 'warn' | 'error'
  /** Untrusted. It may hold ANSI escape sequences and § codes. */
  text: string
}

export interface PluginInfo {
  name: string
  /** `off`: switched off after failures, until a reload. */
  state: 'starting' | 'running' | 'off' | 'unloaded'
  /** Since it was loaded, like `timeMs`. */
  failures: number
  /** The last few, oldest first. */
  errors: { time: string; message: string }[]
  /** How long its handlers have kept Russet busy. For packets, an estimate from samples. */
  timeMs: number
  loadedAt: string
}

// The WebSocket is at /api/socket, and its messages are JSON. A browser cannot send the header, and offers the
// token as a subprotocol: `new WebSocket(url, ['russet', 'bearer.' + token])`. Nor can it see why a handshake was
// refused; `GET /api/status` tells. After a reconnection, subscribe again.

export type ClientMessage =
  | { type: 'subscribe'; topic: 'status' | 'console' }
  /** Takes the place of this socket's earlier packet feed. */
  | ({ type: 'subscribe'; topic: 'packets' } & PacketFilter)
  | { type: 'unsubscribe'; topic: 'status' | 'console' | 'packets' }

export interface PacketFilter {
  player: string
  direction?: 'clientbound' | 'serverbound'
  /** Parts of packet names. If there are any, a packet's name must contain one. */
  include?: string[]
  exclude?: string[]
}

export type ServerMessage =
  /** On subscribing, and whenever it has changed. */
  | { type: 'status'; status: Status }
  /** On subscribing the backlog, which replaces what the client has, and then new lines. */
  | { type: 'console'; lines: ConsoleLine[]; isBacklog: boolean }
  /** An empty one confirms the subscription. `skipped` counts packets since the last message that did not fit. */
  | { type: 'packets'; packets: PacketInfo[]; skipped: number }
  /** With a topic, that subscription was refused or has ended: `no-such-player`, `player-left`, … */
  | { type: 'error'; topic?: string; code: string; message: string }

export interface PacketInfo {
  time: string
  direction: 'clientbound' | 'serverbound'
  state: 'configuration' | 'play'
  id: number
  name: string | null
  /** Bytes, uncompressed. */
  size: number
  /** By a plugin. */
  isDropped: boolean
  /** Longs are strings, bytes are hex, and whatever is long ends in `…`. Null if the packet cannot be decoded. */
  fields: Json
}

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json }
