import type { Protocol } from '../../protocol/packet-types.ts'
import type { Text } from '../../protocol/text/component.ts'
import type { PacketState, SendPacket } from './packets.ts'
import type { Service } from './services.ts'

/** An inspected player, from joining until leaving. It is the same object through a restart of the server. */
export interface Player {
  readonly name: string
  /** As the server knows it. */
  readonly uuid: string
  readonly address: string
  readonly protocol: Protocol
  readonly state: PacketState
  /** After leaving, sending does nothing. */
  readonly isOnline: boolean
  /** Whether the server's `ops.json` lists this player at level 2 or above, and their name is checked or trusted. */
  readonly isOperator: boolean
  hasPermission(permission: string): boolean

  /** This player's instance of a scoped service, or any other service. */
  get<T>(service: Service<T>): T

  readonly sendToClient: SendPacket<'clientbound'>
  readonly sendToServer: SendPacket<'serverbound'>
  sendPluginMessage(direction: 'clientbound' | 'serverbound', channel: string, data: Buffer): void
  sendMessage(text: Text): void
  showActionBar(text: Text): void
  /** Times are in ticks. */
  showTitle(
    title: Text,
    options?: { subtitle?: Text; fadeIn?: number; stay?: number; fadeOut?: number },
  ): void
  kick(reason: Text): void
  /** Before 1.20.5 the game cannot be sent elsewhere, and the player is disconnected with the address instead. */
  transfer(host: string, port?: number): void
}
