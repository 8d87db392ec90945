import { Cron } from 'croner'
import { inWords } from './time-words.ts'

export interface RestartTimerOptions {
  schedule?: string | undefined
  timeZone?: string | undefined
  /** Milliseconds before a restart. */
  warnings: number[]
  /** For how many milliseconds a scheduled restart waits for the players to leave. */
  waitUntilEmpty: number
  isEmpty(): boolean
  announce(message: string): void
  restart(): void
}

/** A restart comes as soon after `earliest` as the server is empty, and at `latest` in any case. */
export interface Plan {
  readonly earliest: number
  readonly latest: number
  /** Its time before any postponing. */
  readonly due: number
}

const NO_PLAN: Plan = { earliest: Infinity, latest: Infinity, due: Infinity }
/** Waking this often follows a clock that was set, and keeps long waits within what a timer can hold. */
const LONGEST_SLEEP = 60_000
const EMPTY_POLL_INTERVAL = 1000

/** Decides when restarts happen, by the schedule and on request, and counts down to them. */
export class RestartTimer {
  readonly #options: RestartTimerOptions
  readonly #cron: Cron | undefined
  readonly #plans: Record<'requested' | 'scheduled', Plan>
  /** The time that the players have been told of. */
  #announced: number | undefined
  #timer: NodeJS.Timeout | undefined

  constructor(options: RestartTimerOptions) {
    const { schedule, timeZone } = options
    this.#options = options
    // By default a list of hours, such as `2,14`, is skipped or run twice when the clocks change.
    const rules = { fixedTimeRule: 'no-wildcard', ...(timeZone && { timezone: timeZone }) } as const
    this.#cron = schedule === undefined ? undefined : new Cron(schedule, rules)
    this.#plans = { requested: NO_PLAN, scheduled: this.#scheduledAfter(Date.now()) }
    this.#sleep()
  }

  /** The restart that players get the next countdown for. */
  get next(): Plan | undefined {
    return this.#deadline === Infinity ? undefined : this.#plans[this.#nextKind]
  }

  /** Takes the place of an earlier request, and leaves the schedule alone. */
  restartIn(delay: number): void {
    const now = Date.now()
    this.#plans.requested = { earliest: now + delay, latest: now + delay, due: now + delay }
    if (delay > 0 && this.#nextKind === 'requested') this.#warn(delay)
    this.#wake(now, now)
  }

  /** Moves the next restart. Returns which it was. */
  postpone(delay: number): 'requested' | 'scheduled' | undefined {
    if (!this.next) return undefined
    const now = Date.now()
    const kind = this.#nextKind
    const { earliest, latest, due } = this.next
    this.#plans[kind] = { earliest: Math.max(earliest, now) + delay, latest: latest + delay, due }
    if (this.#announced !== undefined) this.#warn(this.#deadline - now, 'The restart is postponed. ')
    this.#sleep()
    return kind
  }

  /** Calls off the requested restart, or else the next scheduled one. Returns which it was. */
  cancel(): 'requested' | 'scheduled' | undefined {
    if (!this.next) return undefined
    const { requested, scheduled } = this.#plans
    const kind = requested === NO_PLAN ? 'scheduled' : 'requested'
    this.#plans[kind] =
      kind === 'requested' ? NO_PLAN : this.#scheduledAfter(Math.max(scheduled.due, Date.now()))
    if (this.#announced !== undefined && this.#announced !== this.#deadline) {
      this.#announced = undefined
      this.#options.announce('The restart is cancelled')
    }
    this.#sleep()
    return kind
  }

  close(): void {
    clearTimeout(this.#timer)
  }

  get #nextKind(): 'requested' | 'scheduled' {
    return this.#plans.requested.latest <= this.#plans.scheduled.latest ? 'requested' : 'scheduled'
  }

  get #deadline(): number {
    return this.#plans[this.#nextKind].latest
  }

  #wake(since: number, now: number): void {
    const { warnings, isEmpty, restart } = this.#options
    const { requested, scheduled } = this.#plans
    const deadline = this.#deadline
    if (now >= deadline || (now >= scheduled.earliest && isEmpty())) {
      // One restart serves all that are due.
      if (now >= requested.earliest) this.#plans.requested = NO_PLAN
      if (now >= scheduled.earliest) this.#plans.scheduled = this.#scheduledAfter(now)
      this.#announced = undefined
      restart()
    } else {
      const due = warnings.filter((lead) => since < deadline - lead && deadline - lead <= now)
      if (due.length > 0) this.#warn(Math.min(...due))
    }
    this.#sleep(now)
  }

  #sleep(now = Date.now()): void {
    clearTimeout(this.#timer)
    const left = this.#deadline - now
    if (left === Infinity) return
    const { earliest } = this.#plans.scheduled
    const untilLook = earliest > now ? earliest - now : EMPTY_POLL_INTERVAL
    const untilWarnings = this.#options.warnings.map((lead) => left - lead).filter((wait) => wait > 0)
    const wait = Math.min(left, LONGEST_SLEEP, untilLook, ...untilWarnings)
    this.#timer = setTimeout(() => this.#wake(now, Date.now()), wait)
  }

  #warn(left: number, preface = ''): void {
    this.#announced = this.#deadline
    this.#options.announce(`${preface}The server restarts in ${inWords(left)}`)
  }

  #scheduledAfter(time: number): Plan {
    const earliest = this.#cron?.nextRun(new Date(time))?.getTime()
    if (earliest === undefined) return NO_PLAN
    return { earliest, latest: earliest + this.#options.waitUntilEmpty, due: earliest }
  }
}
