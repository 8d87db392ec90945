/** Counts what a player can cause at will, in windows of time. It needs no timer. */
export class Pace {
  readonly #milliseconds: number
  readonly #windows = new WeakMap<object, { since: number; count: number }>()

  constructor(milliseconds: number) {
    this.#milliseconds = milliseconds
  }

  /** Adds one, and returns how many that makes for `subject` in its current window. */
  count(subject: object): number {
    const now = performance.now()
    const last = this.#windows.get(subject)
    const window = last && now - last.since < this.#milliseconds ? last : { since: now, count: 0 }
    this.#windows.set(subject, window)
    return ++window.count
  }
}
