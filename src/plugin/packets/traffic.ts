import type { Frame } from '../../protocol/frame.ts'
import type { Direction } from '../../protocol/states.ts'
import type { PacketInterceptor, PlayerLink } from '../../proxy/hooks.ts'
import type { Player } from '../api/player.ts'
import type { PacketBus } from './bus.ts'
import { Lane } from './lane.ts'
import { Outbox } from './outbox.ts'
import { Routes } from './routes.ts'

/** All packets of one player that plugins see or send. */
export class Traffic implements PacketInterceptor {
  readonly toClient: Outbox
  readonly toServer: Outbox
  readonly #clientbound: Lane
  readonly #serverbound: Lane

  constructor(bus: PacketBus, link: PlayerLink, player: Player) {
    const lane = (direction: Direction): Lane => {
      const routes = new Routes(link.codecs, direction, bus.everyone, bus.audienceOf(player))
      return new Lane({ bus, link, player, routes }, direction)
    }
    this.#clientbound = lane('clientbound')
    this.#serverbound = lane('serverbound')
    this.toClient = new Outbox(link, 'clientbound')
    this.toServer = new Outbox(link, 'serverbound')
  }

  intercept(direction: Direction, frame: Frame): Promise<void> | undefined {
    return this.#lane(direction).push(frame)
  }

  drained(direction: Direction): Promise<void> | undefined {
    return this.#lane(direction).drained()
  }

  discard(direction: Direction): void {
    this.#lane(direction).discard()
  }

  sendWaiting(): void {
    this.toClient.sendWaiting()
    this.toServer.sendWaiting()
  }

  #lane(direction: Direction): Lane {
    return direction === 'clientbound' ? this.#clientbound : this.#serverbound
  }
}
