import type { Client } from '../client/client.ts'
import type { ProxyContext } from '../context.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend, HoldOptions } from '../options.ts'
import { isListening } from '../status-probe.ts'

const TICK_MS = 1000
/** Added to the server's throttle, since logins do not reach it as evenly as they leave. */
const THROTTLE_MARGIN_MS = 250

/** A held player, or a joiner. */
export interface Waiter {
  readonly client: Client
  /** Called every second, to keep the client from giving up. */
  tick(): void
  /** The server is up, and this client may log in. */
  onTurn(backend: Backend): void
  /** The server has been announced as down. */
  onDown?(): void
}

/** Everyone who waits for the server. Lets them in one after the other, and sends them away at the limit. */
export class WaitingRoom {
  readonly options: HoldOptions
  readonly #context: () => ProxyContext
  /** With the time at which each began to wait. */
  readonly #waiters = new Map<Waiter, number>()
  /** Those who want a turn, with the earliest time for it. */
  readonly #queue = new Map<Waiter, number>()
  /** When the server will again take a login from an address. */
  readonly #throttledUntil = new Map<string, number>()
  #nextTurnAt = 0
  #ticker: NodeJS.Timeout | undefined
  #turnTimer: NodeJS.Timeout | undefined
  #probe: Promise<boolean> | undefined

  constructor(options: HoldOptions, context: () => ProxyContext) {
    this.options = options
    this.#context = context
  }

  get hasRoomForJoiner(): boolean {
    const joiners = [...this.#waiters.keys()].filter(({ client }) => !client.player && !client.isClosed)
    return joiners.length < this.options.joiners
  }

  enter(waiter: Waiter): void {
    this.#waiters.set(waiter, performance.now())
    this.#ticker ??= setInterval(() => this.#tick(), TICK_MS).unref()
  }

  leave(waiter: Waiter): void {
    this.#waiters.delete(waiter)
    this.#queue.delete(waiter)
    if (this.#waiters.size > 0) return
    clearInterval(this.#ticker)
    this.#ticker = undefined
  }

  askForTurn(waiter: Waiter, delayMs = 0): void {
    this.#queue.set(waiter, performance.now() + delayMs)
    this.#giveTurnsIn(0)
  }

  onAvailability(): void {
    const { availability } = this.#context()
    if (availability.up) {
      this.#giveTurnsIn(0)
      return
    }
    this.#throttledUntil.clear()
    for (const waiter of this.#waiters.keys()) {
      if (availability.isComingBack) waiter.onDown?.()
      else waiter.client.disconnect(availability.message)
    }
  }

  /** All who lose the server in the same moment share one probe. */
  isStillListening({ address }: Backend): Promise<boolean> {
    this.#probe ??= isListening(address, this.#context().timeouts.backend).finally(() => {
      this.#probe = undefined
    })
    return this.#probe
  }

  #tick(): void {
    for (const [waiter, since] of this.#waiters) {
      const { client } = waiter
      if (!client.isClosed && performance.now() - since >= this.options.limit) {
        client.context.log.warn(`${client.label} has waited for as long as hold.limit allows`)
        client.disconnect(MESSAGES.waitedTooLong)
      }
      if (client.isClosed) this.leave(waiter)
      else waiter.tick()
    }
  }

  #giveTurnsIn(ms: number): void {
    clearTimeout(this.#turnTimer)
    this.#turnTimer = setTimeout(() => this.#giveTurns(), ms).unref()
  }

  #giveTurns(): void {
    const { availability } = this.#context()
    if (!availability.up) return
    const { backend } = availability
    const now = performance.now()
    let soonest = Number.POSITIVE_INFINITY
    for (const [waiter, notBefore] of this.#queue) {
      const address = throttledAddress(waiter.client, backend)
      const due = Math.max(notBefore, this.#nextTurnAt, (address && this.#throttledUntil.get(address)) || 0)
      if (waiter.client.isClosed) this.leave(waiter)
      else if (due > now) soonest = Math.min(soonest, due)
      else {
        this.#queue.delete(waiter)
        this.#nextTurnAt = now + this.options.pace
        if (address) this.#throttledUntil.set(address, now + backend.loginThrottle! + THROTTLE_MARGIN_MS)
        waiter.onTurn(backend)
      }
    }
    if (Number.isFinite(soonest)) this.#giveTurnsIn(soonest - now)
  }
}

/** The address that the server sees, if it throttles that one. Bukkit exempts 127.0.0.1. */
function throttledAddress({ address, context }: Client, backend: Backend): string | undefined {
  if (!backend.loginThrottle) return undefined
  const seen = backend.address.proxyProtocol ? address : context.addresses?.aliasOf(address)
  return seen === '127.0.0.1' ? undefined : seen
}
