// Where plugins meet the proxy. Neither knows more of the other than this.
import type { PacketCodecs } from '../protocol/codecs.ts'
import type { Frame } from '../protocol/frame.ts'
import type { Handshake } from '../protocol/handshake.ts'
import type { Direction, State } from '../protocol/states.ts'
import type { Text } from '../protocol/text/component.ts'

export type PlayerState = 'configuration' | 'play'

export interface ProxyHooks {
  /** Resolves to the status to show, or to undefined to leave it as it is. Each `read` parses a new copy. */
  status(visitor: Visitor, read: () => Status): Promise<Status | undefined>
  /** Resolves to the reason if the login is denied. A rejection denies it too. */
  preLogin(attempt: Visitor & { name: string }): Promise<Text | undefined>
  /** The same, after Russet has authenticated the player if it does, and before the server hears of them. */
  login(attempt: LoginAttempt): Promise<Text | undefined>
  /** The server has admitted an inspected player. */
  onJoin(link: PlayerLink): PacketInterceptor
  onLeave(link: PlayerLink): void
  /** `link.state` has changed. */
  onStateChange(link: PlayerLink): void
  /** The client has been sent a Join Game that was not its first. */
  onClientReset(link: PlayerLink): void
}

export interface Visitor {
  address: string
  protocol: number
  /** Without what Forge or another proxy appended. */
  host: string
}

export interface LoginAttempt extends Visitor {
  name: string
  isAuthenticated: boolean
  /** Whether the player is relayed to a server that is known to check this name. */
  isCheckedByServer: boolean
  /** As the server will know it. Undefined for a relayed player. */
  uuid: string | undefined
}

export interface Status {
  version: { name: string; protocol: number }
  description: Text
  [other: string]: unknown
}

/** An inspected player. It is one object from joining until leaving, whichever server is attached. */
export interface PlayerLink {
  readonly name: string
  /** As the server knows it. */
  readonly uuid: string
  readonly address: string
  readonly codecs: PacketCodecs
  /** Whether Russet checked the player's account. */
  readonly isAuthenticated: boolean
  /** Whether the server knows the player by that account, and so checks their chat signatures. */
  readonly isKnownByAccount: boolean
  readonly isOnline: boolean
  /** The state that the client was last told to be in. */
  readonly state: PlayerState
  /** The state of the next packet to be passed in this direction. Undefined while there is no sender. */
  passingState(direction: Direction): State | undefined
  /** Hands an intercepted packet, or what stands in its place, back to the proxy. */
  pass(direction: Direction, frame: Frame): void
  /** The state whose packets can be sent now. Undefined during a switch, before Join Game, or with no server. */
  sendableState(direction: Direction): PlayerState | undefined
  /** Sends a packet, its id and fields, of the sendable state. */
  send(direction: Direction, packet: Buffer): void
  disconnect(reason: Text): void
}

/** Sees a player's packets before the proxy acts on them, so holding one back holds back its effects too. */
export interface PacketInterceptor {
  /** Gives the packet to `link.pass`, now or later, unless it is dropped. A promise asks the sender to pause. */
  intercept(direction: Direction, frame: Frame): Promise<void> | undefined
  /** Resolves once no packet is held back. Undefined if none is. */
  drained(direction: Direction): Promise<void> | undefined
  /** Forgets the packets that are held back, because their sender is gone. */
  discard(direction: Direction): void
  /** Sends what has been waiting for a state. To be called when `link.sendableState` has changed. */
  sendWaiting(): void
}

export function visitorOf(address: string, { protocol, host }: Handshake): Visitor {
  return { address, protocol, host: host.split('\0', 1)[0]!.replace(/\.$/, '') }
}
