/** For how long a plugin has kept the event loop busy. What a handler does after an `await` is not seen. */
export interface Stopwatch {
  milliseconds: number
}

/** A call that takes longer than this, in milliseconds, can afford two looks at the clock. */
const SLOW_CALL = 0.02
const LONGEST_GAP = 64

export function timed<T>(stopwatch: Stopwatch | undefined, work: () => T): T {
  const began = performance.now()
  try {
    return work()
  } finally {
    if (stopwatch) stopwatch.milliseconds += performance.now() - began
  }
}

/** Times every call of a slow packet handler. Of a quick one it times a few, and each stands for those left out. */
export class Sampler {
  readonly #stopwatch: Stopwatch | undefined
  #gap = 1
  #callsLeft = 1

  constructor(stopwatch: Stopwatch | undefined) {
    this.#stopwatch = stopwatch
  }

  /** Returns what `end` needs, if this call is to be timed. */
  begin(): number | undefined {
    return --this.#callsLeft > 0 ? undefined : performance.now()
  }

  end(began: number): void {
    const elapsed = performance.now() - began
    if (this.#stopwatch) this.#stopwatch.milliseconds += elapsed * this.#gap
    // At random, so as not to fall in step with the game's ticks.
    this.#gap = elapsed > SLOW_CALL ? 1 : 1 + Math.floor(Math.random() * LONGEST_GAP)
    this.#callsLeft = this.#gap
  }
}
