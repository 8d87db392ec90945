import type { Protocol } from '../protocol/packet-types.ts'
import type { Direction } from '../protocol/states.ts'
import type { Text } from '../protocol/text/component.ts'
import type { PacketInterceptor, PlayerLink } from '../proxy/hooks.ts'
import type { PacketState } from './api/packets.ts'
import type { Player } from './api/player.ts'
import type { Service } from './api/services.ts'
import { sendMessage, showActionBar, showTitle } from './game/notices.ts'
import { sendPluginMessage } from './game/plugin-messages.ts'
import { transfer } from './game/transfer.ts'
import type { PacketBus } from './packets/bus.ts'
import { Traffic } from './packets/traffic.ts'

/** What only the plugin host knows of a player. */
export interface PlayerCallbacks {
  get<T>(service: Service<T>): T
  isOperator(): boolean
  hasPermission(permission: string): boolean
}

/** A player as plugins see them. */
export class ConnectedPlayer implements Player {
  readonly name: string
  readonly uuid: string
  readonly address: string
  readonly protocol: Protocol
  readonly #link: PlayerLink
  readonly #host: PlayerCallbacks
  readonly #traffic: Traffic

  constructor(link: PlayerLink, bus: PacketBus, host: PlayerCallbacks) {
    this.name = link.name
    this.uuid = link.uuid
    this.address = link.address
    this.protocol = link.codecs.protocol
    this.#link = link
    this.#host = host
    this.#traffic = new Traffic(bus, link, this)
  }

  /** What `ProxyHooks.onJoin` returns. */
  get interceptor(): PacketInterceptor {
    return this.#traffic
  }

  get state(): PacketState {
    return this.#link.state
  }

  get isOnline(): boolean {
    return this.#link.isOnline
  }

  get isOperator(): boolean {
    return this.#host.isOperator()
  }

  hasPermission(permission: string): boolean {
    return this.#host.hasPermission(permission)
  }

  get<T>(service: Service<T>): T {
    return this.#host.get(service)
  }

  sendToClient(state: PacketState, nameOrBytes: string | Buffer, fields?: unknown): void {
    this.#traffic.toClient.send(state, nameOrBytes, fields)
  }

  sendToServer(state: PacketState, nameOrBytes: string | Buffer, fields?: unknown): void {
    this.#traffic.toServer.send(state, nameOrBytes, fields)
  }

  sendPluginMessage(direction: Direction, channel: string, data: Buffer): void {
    sendPluginMessage(this, direction, channel, data)
  }

  sendMessage(text: Text): void {
    sendMessage(this, text)
  }

  showActionBar(text: Text): void {
    showActionBar(this, text)
  }

  showTitle(title: Text, options?: Parameters<Player['showTitle']>[1]): void {
    showTitle(this, title, options)
  }

  kick(reason: Text): void {
    this.#link.disconnect(reason)
  }

  transfer(host: string, port?: number): void {
    transfer(this, host, port)
  }
}
