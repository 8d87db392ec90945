import type { Joiner } from '../proxy/options.ts'
import type { GuestList } from '../server/guest-list.ts'
import type { Cycle } from './cycle.ts'
import type { Log } from './log.ts'

export interface SleeperParts {
  /** Milliseconds. */
  whenEmptyFor: number
  cycle: Pick<Cycle, 'phase' | 'goal' | 'sleep' | 'wake'>
  isEmpty(): boolean
  guests: GuestList
  log: Log
}

const POLL_INTERVAL = 1000
/** Whoever has woken the server does not count as a player until they are in, and may have to join again. */
const TIME_TO_ARRIVE = 60_000

/** Puts an empty server to sleep, and wakes it for a player whom it would let in. */
export class Sleeper {
  readonly #parts: SleeperParts
  readonly #timer = setInterval(() => this.#look(), POLL_INTERVAL)
  /** Counted in looks, so that a clock that is set changes nothing. */
  #emptyFor = 0
  #leastWait = 0

  constructor(parts: SleeperParts) {
    this.#parts = parts
  }

  onWaiting(joiner: Joiner): void {
    const { cycle, guests, log } = this.#parts
    if (cycle.goal !== 'sleep') return
    const objection = guests.objectionTo(joiner)
    if (objection) log.info(`${joiner.name} (${joiner.address}) does not wake the server: ${objection}`)
    else {
      log.info(`${joiner.name} (${joiner.address}) wakes the server`)
      this.#leastWait = TIME_TO_ARRIVE
      cycle.wake()
    }
  }

  close(): void {
    clearInterval(this.#timer)
  }

  #look(): void {
    const { cycle, isEmpty, whenEmptyFor } = this.#parts
    if (!isEmpty() && cycle.phase === 'running') this.#leastWait = 0
    this.#emptyFor = cycle.phase === 'running' && isEmpty() ? this.#emptyFor + POLL_INTERVAL : 0
    if (this.#emptyFor > Math.max(whenEmptyFor, this.#leastWait)) cycle.sleep()
  }
}
