import type { Text } from '../../protocol/text/component.ts'
import type { Player } from './player.ts'
import type { HandlerOptions, Unsubscribe } from './subscription.ts'

/** Who is knocking. Relayed connections have these events too. */
interface Visitor {
  readonly address: string
  readonly protocol: number
  /** The server's address as the client has it. */
  readonly host: string
}

export interface ServerStatus {
  version: { name: string; protocol: number }
  players?: { online: number; max: number; sample?: { name: string; id: string }[] }
  description: Text
  favicon?: string
  [other: string]: unknown
}

/** A handler that throws or times out denies the login too. */
export interface LoginEvent extends Visitor {
  readonly name: string
  deny(reason: Text): void
}

/** In chunks, with both ends included. */
export interface ChunkArea {
  minX: number
  minZ: number
  maxX: number
  maxZ: number
}

export interface PeelSummary {
  readonly failed: boolean
  readonly chunksRemoved: number
  readonly bytesRemoved: number
}

export interface Events {
  /** Edit `status` to change what the server list shows. */
  status: Visitor & { status: ServerStatus }
  /** The name is only a claim. */
  preLogin: LoginEvent
  /** Unless `isAuthenticated`, the name is still only a claim, which a relayed player's server has yet to check. */
  login: LoginEvent & {
    readonly isAuthenticated: boolean
    /** Whether the player is relayed to a server that is known to check this name. */
    readonly isCheckedByServer: boolean
    readonly uuid: string | undefined
    readonly isOperator: boolean
  }
  join: { readonly player: Player }
  leave: { readonly player: Player }
  stateChange: { readonly player: Player; readonly state: Player['state'] }
  /** The client has forgotten boss bars, scoreboards and the like, and can be sent them anew. */
  clientReset: { readonly player: Player }
  pluginMessage: {
    readonly player: Player
    readonly direction: 'clientbound' | 'serverbound'
    readonly channel: string
    data: Buffer
    drop(): void
  }
  /** Change `isGranted`, which starts out as `player.isOperator`. Its handlers must be synchronous. */
  permission: { readonly player: Player; readonly permission: string; isGranted: boolean }

  // The restart cycle waits for the handlers of these.
  serverStarting: Record<string, never>
  serverReady: Record<string, never>
  serverStopping: { readonly reason: 'restart' | 'sleep' | 'stop' | 'shutdown' }
  serverStopped: { readonly reason: 'restart' | 'sleep' | 'stop' | 'shutdown' | 'crash' }
  /** A handler that fails calls the peel off, since what it would have protected is unknown. */
  beforePeel: {
    /** Only after `peel` does one follow. A `preview` changes nothing, and an `edit` is a world tool's. */
    readonly purpose: 'peel' | 'preview' | 'edit'
    protect(dimension: string, area: ChunkArea): void
    skip(reason: string): void
  }
  afterPeel: PeelSummary

  consoleLine: { readonly line: string }
}

export interface EventOptions extends HandlerOptions {
  /** How many milliseconds an async handler may take before it counts as failed. */
  timeout?: number
}

export interface EventSubscriber {
  /** A handler returns nothing, so that one which tries to deny a login with `false` does not compile. */
  on<Name extends keyof Events>(
    name: Name,
    handler: (event: Events[Name]) => void | Promise<void>,
    options?: EventOptions,
  ): Unsubscribe
}
