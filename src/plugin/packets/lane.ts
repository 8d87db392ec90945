import { RussetError } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import type { Direction } from '../../protocol/states.ts'
import { Backlog } from './backlog.ts'
import type { Subscription } from './bus.ts'
import { Content } from './content.ts'
import { Draft } from './draft.ts'
import { Passage, type Surroundings, type Wait } from './passage.ts'
import { STATE_SWITCHES } from './rules.ts'

/** One player's packets in one direction. They leave in the order in which they came, whoever waits. */
export class Lane {
  readonly #around: Surroundings
  readonly #direction: Direction
  /** There only while a packet is held back. */
  #backlog: Backlog | undefined
  #waiting: { draft: Draft; timer: NodeJS.Timeout } | undefined

  constructor(around: Surroundings, direction: Direction) {
    this.#around = around
    this.#direction = direction
  }

  /** A promise means that the lane is full until then. */
  push(frame: Frame): Promise<void> | undefined {
    const backlog = this.#backlog
    if (!backlog) this.#begin(frame)
    // However long the others wait, the server must not take the player for gone.
    else if (!backlog.holdsSwitch && this.#nameOf(frame) === 'keep_alive') this.#begin(frame)
    else {
      backlog.holdsSwitch ||= STATE_SWITCHES.includes(this.#nameOf(frame))
      return backlog.add(frame.keep())
    }
    return undefined
  }

  drained(): Promise<void> | undefined {
    return this.#backlog?.drained
  }

  discard(): void {
    this.#stopWaiting()
    this.#backlog?.end()
    this.#backlog = undefined
  }

  #begin(frame: Frame, arrivedAt?: number, skipped?: ReadonlySet<Subscription>): void {
    const around = this.#around
    const state = around.link.passingState(this.#direction)
    const route =
      state === 'play' || state === 'configuration' ? around.routes.of(state, frame.id) : undefined
    if (!route?.subscriptions.length) {
      around.link.pass(this.#direction, frame)
      return
    }
    const content = new Content(state as Content['state'], this.#direction, route.codec, frame.keep())
    const subscriptions = skipped ? route.subscriptions.filter((it) => !skipped.has(it)) : route.subscriptions
    const passage = new Passage(around, content, subscriptions)
    const wait = passage.advance()
    if (!wait) return
    this.#backlog ??= new Backlog()
    this.#backlog.holdsSwitch ||= STATE_SWITCHES.includes(route.codec?.name ?? '')
    this.#wait(this.#backlog, passage, wait, arrivedAt ?? performance.now())
  }

  /** The time allowed runs from the packet's arrival, so that short waits cannot add up to a long lag. */
  #wait(backlog: Backlog, passage: Passage, { subscription, draft, promise }: Wait, arrivedAt: number): void {
    const { timeoutMs } = this.#around.bus
    const allowedMs = Math.max(arrivedAt, backlog.forgivenAt) + timeoutMs - performance.now()
    const end = (conclude: () => void): void => {
      if (this.#waiting?.draft !== draft) return
      this.#stopWaiting()
      conclude()
      this.#resume(backlog, passage, arrivedAt)
    }
    const giveUp = (): void => {
      backlog.giveUpOn(subscription)
      this.#reportDelay(passage, subscription, allowedMs)
    }
    this.#waiting = { draft, timer: setTimeout(end, Math.max(1, Math.ceil(allowedMs)), giveUp) }
    Promise.resolve(promise).then(
      () => end(() => passage.commit(subscription, draft)),
      (error) => end(() => passage.fail(subscription, draft, error)),
    )
  }

  #resume(backlog: Backlog, passage: Passage, arrivedAt: number): void {
    const wait = passage.advance()
    if (wait) this.#wait(backlog, passage, wait, arrivedAt)
    // Any packet that is passed on may end the connection, and the backlog with it.
    while (this.#backlog === backlog && !this.#waiting) {
      const next = backlog.take()
      if (next) this.#begin(next.frame, next.arrivedAt, next.skipped)
      else this.discard()
    }
  }

  #stopWaiting(): void {
    if (!this.#waiting) return
    clearTimeout(this.#waiting.timer)
    Draft.abandon(this.#waiting.draft)
    this.#waiting = undefined
  }

  /** A player can cause a lag by sending fast, so only a handler that took most of the time itself has failed. */
  #reportDelay({ label }: Passage, { owner }: Subscription, allowedMs: number): void {
    const { bus, link } = this.#around
    if (allowedMs > bus.timeoutMs / 2) {
      const reason = `held the packet back for ${bus.timeoutMs} ms, so it went on unchanged`
      owner.reportFailure(label, new RussetError('handler-timeout', reason))
    } else {
      const lag = `cannot keep up with ${link.name} (${label}), so packets went on without its handler`
      bus.warnOnce(`${owner.pluginName} lags`, `Plugin ${owner.pluginName} ${lag}`)
    }
  }

  #nameOf(frame: Frame): string {
    const { link } = this.#around
    const state = link.passingState(this.#direction)
    return (state && link.codecs.byId(state, this.#direction, frame.id)?.name) ?? ''
  }
}
