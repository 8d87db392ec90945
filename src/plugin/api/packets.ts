import type {
  PacketFields,
  PacketName,
  Protocol,
  ProtocolBefore,
  ProtocolSince,
} from '../../protocol/packet-types.ts'
import type { Direction } from '../../protocol/states.ts'
import type { Player } from './player.ts'
import type { HandlerOptions, Unsubscribe } from './subscription.ts'

/** The states in which a player exchanges packets. The server list and logins are events. */
export type PacketState = 'configuration' | 'play'

/** A packet on its way. It can be changed only until its handler has returned, or its promise has settled. */
export interface RawPacket {
  readonly state: PacketState
  readonly direction: Direction
  readonly id: number
  /** Undefined for an id that this version's table lacks, such as a mod's. */
  readonly name: string | undefined
  /** The id and the fields, uncompressed. Assign to it to send other bytes. */
  bytes: Buffer
  /** False if only `bytes` can be used. */
  readonly hasLayout: boolean
  /** Decoded on first read. Changes at any depth are what gets sent. */
  fields: unknown
  /** False for a keep-alive, a switch of state, signed chat and the like. An edit is then refused. */
  readonly isChangeable: boolean
  /** If false, dropping or replacing the packet throws. */
  readonly isDroppable: boolean
  /** Seen only by monitors: other handlers do not get a dropped packet. */
  readonly isDropped: boolean
  drop(): void
}

export interface Packet<
  S extends PacketState,
  D extends Direction,
  N extends PacketName<S, D>,
  P extends Protocol = Protocol,
> extends RawPacket {
  readonly state: S
  readonly direction: D
  readonly name: N
  fields: PacketFields<S, D, N, P>
  /** Sends another packet in this one's place. */
  replace<Other extends PacketName<S, D>>(name: Other, fields: PacketFields<S, D, Other, P>): void
}

/** A promise is waited for. Any other result is ignored. */
export type PacketHandler<T> = (packet: T, player: Player) => unknown

/** Narrows a subscription, and its types, to the protocols from `since` and before `before`. */
export interface VersionOptions<Since extends Protocol = Protocol, Before extends Protocol = Protocol> {
  since?: Since
  before?: Before
}

/** A bound that is left out, or is not a literal, is the whole of `Protocol` and narrows nothing. */
type Between<Since extends Protocol, Before extends Protocol> = [
  Protocol extends Since ? never : ProtocolBefore<Since>,
  Protocol extends Before ? never : ProtocolSince<Before>,
] extends [infer Older, infer Newer]
  ? Exclude<Protocol, Older | Newer>
  : never

export type SubscribeToPackets<D extends Direction> = <
  S extends PacketState,
  N extends PacketName<S, D>,
  Since extends Protocol = Protocol,
  Before extends Protocol = Protocol,
>(
  state: S,
  name: N,
  handler: PacketHandler<Packet<S, D, N, Between<Since, Before>>>,
  options?: HandlerOptions & VersionOptions<Since, Before>,
) => Unsubscribe

export interface PacketSubscriber {
  readonly onServerbound: SubscribeToPackets<'serverbound'>
  readonly onClientbound: SubscribeToPackets<'clientbound'>
  /** Every packet in both directions. */
  onPacket(handler: PacketHandler<RawPacket>, options?: HandlerOptions & VersionOptions): Unsubscribe
}

/** Handlers do not see these packets. One for a state that the other end is not in waits for that state. */
export interface SendPacket<D extends Direction> {
  <S extends PacketState, N extends PacketName<S, D>>(state: S, name: N, fields: PacketFields<S, D, N>): void
  (state: PacketState, bytes: Buffer): void
}
