import { isPacketName } from '../../protocol/codecs.ts'
import { RussetError } from '../../protocol/errors.ts'
import type { Direction } from '../../protocol/states.ts'
import type {
  PacketHandler,
  PacketState,
  PacketSubscriber,
  RawPacket,
  VersionOptions,
} from '../api/packets.ts'
import type { Player } from '../api/player.ts'
import type { HandlerOptions, Unsubscribe } from '../api/subscription.ts'
import { badSubscription, rankOf } from '../handler-order.ts'
import type { Owner } from '../owner.ts'
import { Sampler } from '../stopwatch.ts'

/** Twice this, once in each direction, is still less than the 15 seconds in which a server wants an answer. */
const DEFAULT_TIMEOUT_MS = 5000

export interface BusOptions {
  /** For trouble that is no plugin's failure, and so must not get one switched off. */
  log?: { warn(message: string): void }
  /** For how long handlers may hold a packet back. */
  timeoutMs?: number | undefined
}

export interface Topic {
  state: PacketState
  direction: Direction
  name: string | undefined
}

export interface Subscription {
  readonly owner: Owner
  /** Undefined for all packets. */
  readonly topic: Topic | undefined
  readonly handler: PacketHandler<RawPacket>
  readonly since: number
  readonly before: number
  readonly isMonitor: boolean
  /** Handlers run by rising rank: by their order, and then as they subscribed. */
  readonly rank: number
  readonly sampler: Sampler
  isEnded: boolean
}

/** The subscriptions to everyone's packets, or to one player's. */
export class Audience {
  readonly subscriptions = new Set<Subscription>()
  /** Changes with the set, which outdates whatever was worked out from it. */
  revision = 0
}

/** Who listens to which packets. The packets themselves pass through each player's lanes. */
export class PacketBus {
  readonly everyone = new Audience()
  readonly timeoutMs: number
  readonly #log: BusOptions['log']
  readonly #audiences = new WeakMap<Player, Audience>()
  readonly #warnings = new Set<string>()
  #subscribed = 0

  constructor({ log, timeoutMs = DEFAULT_TIMEOUT_MS }: BusOptions = {}) {
    this.#log = log
    this.timeoutMs = timeoutMs
  }

  /** `track` ties a subscription to its scope, and returns what the plugin is given to end it. */
  subscriberFor(owner: Owner, track: (unsubscribe: Unsubscribe) => Unsubscribe): PacketSubscriber {
    const subscribe = (
      topic: Topic | undefined,
      handler: unknown,
      options?: HandlerOptions & VersionOptions,
    ) => track(this.#subscribe(owner, topic, handler, options))
    return {
      onServerbound: (state, name, handler, options) =>
        subscribe(knownTopic(state, 'serverbound', name), handler, options),
      onClientbound: (state, name, handler, options) =>
        subscribe(knownTopic(state, 'clientbound', name), handler, options),
      onPacket: (handler, options) => subscribe(undefined, handler, options),
    }
  }

  audienceOf(player: Player): Audience {
    const audience = this.#audiences.get(player) ?? new Audience()
    this.#audiences.set(player, audience)
    return audience
  }

  /** Players can bring such trouble about at will, so each kind is told only once. */
  warnOnce(kind: string, message: string): void {
    if (!this.#warnings.has(kind)) this.#log?.warn(message)
    this.#warnings.add(kind)
  }

  #subscribe(
    owner: Owner,
    topic: Topic | undefined,
    handler: unknown,
    { order, allPlayers, since, before }: HandlerOptions & VersionOptions = {},
  ): Unsubscribe {
    if (![since ?? 0, before ?? 0].every(Number.isInteger))
      throw badSubscription('since and before are protocol numbers, such as 767 for 1.21')
    const subscription: Subscription = {
      owner,
      topic,
      handler: handler as PacketHandler<RawPacket>,
      since: since ?? 0,
      before: before ?? Number.POSITIVE_INFINITY,
      isMonitor: order === 'monitor',
      rank: rankOf(handler, order) * 2 ** 48 + this.#subscribed++,
      sampler: new Sampler(owner.stopwatch),
      isEnded: false,
    }
    const audience = owner.player && !allPlayers ? this.audienceOf(owner.player) : this.everyone
    audience.subscriptions.add(subscription)
    audience.revision++
    return () => {
      subscription.isEnded = true
      if (audience.subscriptions.delete(subscription)) audience.revision++
    }
  }
}

export function checkState(state: string): asserts state is PacketState {
  if (state === 'configuration' || state === 'play') return
  throw new RussetError('unknown-state', `packets have the state configuration or play, not ${state}`)
}

function knownTopic(state: string, direction: Direction, name: string): Topic {
  checkState(state)
  if (isPacketName(state, direction, name)) return { state, direction, name }
  const opposite = direction === 'clientbound' ? 'serverbound' : 'clientbound'
  const hint = isPacketName(state, opposite, name) ? `, but there is a ${opposite} one` : ''
  throw new RussetError(
    'unknown-packet',
    `no version has a ${direction} ${state} packet named ${name}${hint}`,
  )
}
