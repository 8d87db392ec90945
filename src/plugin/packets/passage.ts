import type { PlayerLink } from '../../proxy/hooks.ts'
import type { Player } from '../api/player.ts'
import type { PacketBus, Subscription } from './bus.ts'
import { Content, UnreadablePacket } from './content.ts'
import { Draft } from './draft.ts'
import type { Routes } from './routes.ts'
import { ruleOf } from './rules.ts'

/** What all packets of one player in one direction share. */
export interface Surroundings {
  readonly bus: PacketBus
  readonly link: PlayerLink
  readonly player: Player
  readonly routes: Routes
}

/** A handler whose promise holds the packet back. */
export interface Wait {
  readonly subscription: Subscription
  readonly draft: Draft
  readonly promise: PromiseLike<unknown>
}

/** One packet's way through its handlers. */
export class Passage {
  readonly #around: Surroundings
  readonly #original: Content
  #content: Content
  #subscriptions: readonly Subscription[]
  #next = 0
  #isDropped = false

  constructor(around: Surroundings, content: Content, subscriptions: readonly Subscription[]) {
    this.#around = around
    this.#original = content
    this.#content = content
    this.#subscriptions = subscriptions
  }

  get label(): string {
    return this.#content.label
  }

  /** Runs handlers until one has to be waited for, or else to the end, and then passes the packet on. */
  advance(): Wait | undefined {
    while (this.#next < this.#subscriptions.length) {
      const subscription = this.#subscriptions[this.#next++]!
      if (subscription.isEnded || !subscription.owner.isActive) continue
      if (this.#isDropped && !subscription.isMonitor) continue
      const began = subscription.sampler.begin()
      const wait = this.#run(subscription)
      if (began !== undefined) subscription.sampler.end(began)
      if (wait) return wait
    }
    this.#passOn()
    return undefined
  }

  commit(subscription: Subscription, draft: Draft): void {
    try {
      const content = Draft.commit(draft)
      if (content.frame.id !== this.#content.frame.id) {
        const { subscriptions } = this.#around.routes.of(content.state, content.frame.id)
        this.#subscriptions = subscriptions.filter(({ rank }) => rank > subscription.rank)
        this.#next = 0
      }
      this.#content = content
      this.#isDropped = draft.isDropped
    } catch (error) {
      this.#report(subscription, error)
    }
  }

  fail(subscription: Subscription, draft: Draft, error: unknown): void {
    Draft.abandon(draft)
    if (error instanceof UnreadablePacket) this.#warnOfUnreadable(subscription, draft, error)
    else this.#report(subscription, error)
  }

  #warnOfUnreadable({ owner: { pluginName } }: Subscription, draft: Draft, error: Error): void {
    const { bus, link } = this.#around
    bus.warnOnce(
      `${pluginName} ${link.codecs.protocol} ${draft.direction} ${draft.name}`,
      `Plugin ${pluginName} could not read a packet of ${link.name}, which went on unchanged: ${error.message}`,
    )
  }

  #run(subscription: Subscription): Wait | undefined {
    const { link, player } = this.#around
    const { handler, isMonitor } = subscription
    const draft = new Draft(this.#content, link, isMonitor, this.#isDropped)
    try {
      const promise = handler(draft, player) as PromiseLike<unknown> | undefined
      if (typeof promise?.then === 'function') {
        if (!isMonitor && draft.name !== 'keep_alive') return { subscription, draft, promise }
        // Nothing could come of waiting.
        promise.then(undefined, (error) => this.fail(subscription, draft, error))
      }
    } catch (error) {
      this.fail(subscription, draft, error)
      return undefined
    }
    if (!isMonitor) this.commit(subscription, draft)
    return undefined
  }

  #report({ owner }: Subscription, error: unknown): void {
    owner.reportFailure(this.label, error)
  }

  #passOn(): void {
    const { link } = this.#around
    const { state, direction, frame } = this.#content
    if (this.#isDropped || frame.id !== this.#original.frame.id) {
      const fields = ruleOf(this.#original, link).acknowledgement
      if (fields)
        link.pass(
          direction,
          Content.ofFields(link.codecs, state, direction, 'message_acknowledgement', fields).frame,
        )
    }
    if (!this.#isDropped) link.pass(direction, frame)
  }
}
