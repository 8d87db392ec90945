import { Cron } from 'croner'
import { inWords } from './time-words.ts'

export interface RestartTimerOptions {
  schedule?: string | undefined
  /** Milliseconds before a restart. */
  warnings: number[]
  announce(message: string): void
  restart(): void
}

/** Waking this often follows a clock that was set, and keeps long waits within what a timer can hold. */
const LONGEST_SLEEP = 60_000

/** Decides when restarts happen, by the schedule and on request, and counts down to them. */
export class RestartTimer {
  readonly #options: RestartTimerOptions
  readonly #cron: Cron | undefined
  #scheduled: number
  #requested = Infinity
  /** The restart that the players have been told of. */
  #announced: number | undefined
  #timer: NodeJS.Timeout | undefined

  constructor(options: RestartTimerOptions) {
    this.#options = options
    this.#cron = options.schedule === undefined ? undefined : new Cron(options.schedule)
    this.#scheduled = this.#scheduledAfter(Date.now())
    this.#sleep()
  }

  /** The time of the next restart; Infinity if none is planned. */
  get next(): number {
    return Math.min(this.#scheduled, this.#requested)
  }

  /** Takes the place of an earlier request, and leaves the schedule alone. */
  restartIn(delay: number): void {
    const now = Date.now()
    this.#requested = now + delay
    if (delay > 0 && this.#requested === this.next) this.#warn(delay)
    this.#wake(now, now)
  }

  /** Calls off the requested restart, or else the next scheduled one. Returns which it was. */
  cancel(): 'requested' | 'scheduled' | undefined {
    if (this.next === Infinity) return undefined
    const kind = this.#requested === Infinity ? 'scheduled' : 'requested'
    if (kind === 'scheduled') this.#scheduled = this.#scheduledAfter(this.#scheduled)
    this.#requested = Infinity
    if (this.#announced !== undefined && this.#announced !== this.next) {
      this.#announced = undefined
      this.#options.announce('The restart is cancelled')
    }
    this.#sleep()
    return kind
  }

  close(): void {
    clearTimeout(this.#timer)
  }

  #wake(since: number, now: number): void {
    if (now >= this.next) {
      if (now >= this.#requested) this.#requested = Infinity
      if (now >= this.#scheduled) this.#scheduled = this.#scheduledAfter(now)
      this.#announced = undefined
      this.#options.restart()
    } else {
      const due = this.#options.warnings.filter((lead) => since < this.next - lead && this.next - lead <= now)
      if (due.length > 0) this.#warn(Math.min(...due))
    }
    this.#sleep(now)
  }

  #sleep(now = Date.now()): void {
    clearTimeout(this.#timer)
    const left = this.next - now
    if (left === Infinity) return
    const waits = this.#options.warnings.map((lead) => left - lead).filter((wait) => wait > 0)
    this.#timer = setTimeout(() => this.#wake(now, Date.now()), Math.min(left, LONGEST_SLEEP, ...waits))
  }

  #warn(left: number): void {
    this.#announced = this.next
    this.#options.announce(`The server restarts in ${inWords(left)}`)
  }

  #scheduledAfter(time: number): number {
    return this.#cron?.nextRun(new Date(time))?.getTime() ?? Infinity
  }
}
