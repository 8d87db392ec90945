import type { PacketCodec, PacketCodecs } from '../../protocol/codecs.ts'
import type { Direction } from '../../protocol/states.ts'
import type { PacketState } from '../api/packets.ts'
import type { Audience, Subscription } from './bus.ts'

/** The game's ids are below this. A peer can send any other, so those are not remembered. */
const CACHED_IDS = 256

/** The handlers of one kind of packet, in order. */
export interface Route {
  readonly codec: PacketCodec | undefined
  readonly subscriptions: readonly Subscription[]
}

const UNHEARD: Route = { codec: undefined, subscriptions: [] }

/** Finds who listens to one player's packets in one direction, which mostly takes one look into an array. */
export class Routes {
  readonly #codecs: PacketCodecs
  readonly #direction: Direction
  readonly #everyone: Audience
  readonly #own: Audience
  #byId: (Route | undefined)[] = []
  #state: PacketState | undefined
  #revision = 0

  constructor(codecs: PacketCodecs, direction: Direction, everyone: Audience, own: Audience) {
    this.#codecs = codecs
    this.#direction = direction
    this.#everyone = everyone
    this.#own = own
  }

  of(state: PacketState, id: number): Route {
    const revision = this.#everyone.revision + this.#own.revision
    if (revision !== this.#revision || state !== this.#state) {
      this.#byId = new Array(CACHED_IDS)
      this.#revision = revision
      this.#state = state
    }
    if (id < 0 || id >= CACHED_IDS) return this.#find(state, id)
    this.#byId[id] ??= this.#find(state, id)
    return this.#byId[id]
  }

  #find(state: PacketState, id: number): Route {
    const { protocol } = this.#codecs
    const codec = this.#codecs.byId(state, this.#direction, id)
    const subscriptions = [...this.#everyone.subscriptions, ...this.#own.subscriptions]
      .filter(({ since, before }) => protocol >= since && protocol < before)
      .filter(
        ({ topic }) =>
          !topic ||
          (topic.name === codec?.name && topic.state === state && topic.direction === this.#direction),
      )
      .sort((a, b) => a.rank - b.rank)
    return subscriptions.length > 0 ? { codec, subscriptions } : UNHEARD
  }
}
