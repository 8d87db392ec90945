import type { EventSubscriber } from './events.ts'
import type { PacketSubscriber } from './packets.ts'
import type { Player } from './player.ts'
import type { Unsubscribe } from './subscription.ts'

export type Log = Record<'debug' | 'info' | 'warn' | 'error', (message: string) => void>

/** The lifetime of a plugin or a service. Whatever is started through it ends with it, in reverse order. */
export interface Scope extends PacketSubscriber, EventSubscriber {
  readonly log: Log
  get<T>(service: Service<T>): T
  setTimeout(callback: () => unknown, milliseconds: number): Unsubscribe
  setInterval(callback: () => unknown, milliseconds: number): Unsubscribe
  onDispose(callback: () => unknown): void
}

/** Its subscriptions hear only of its player, unless they ask for `allPlayers`. */
export interface PlayerScope extends Scope {
  readonly player: Player
}

declare const INSTANCE: unique symbol

/** Made by `defineScoped`, `defineSingleton` or `defineTransient`. */
export interface Service<T> {
  readonly name: string
  /** Only for the compiler: what `get` gives. */
  readonly [INSTANCE]: T
  /** @internal */
  readonly lifetime: 'scoped' | 'singleton' | 'transient'
  /** @internal */
  readonly create: (scope: never) => T
}
