/** Counts how much each origin holds, and all of them together. Only what is granted takes memory. */
export class Quota {
  readonly #each: number
  readonly #total: number
  readonly #held = new Map<string, number>()
  #sum = 0

  constructor(each: number, total: number) {
    this.#each = each
    this.#total = total
  }

  /** Takes one, or says which limit is in the way. Without an origin only the total applies. */
  take(origin: string | undefined): 'each' | 'total' | undefined {
    const held = origin === undefined ? 0 : (this.#held.get(origin) ?? 0)
    if (held >= this.#each) return 'each'
    if (this.#sum >= this.#total) return 'total'
    if (origin !== undefined) this.#held.set(origin, held + 1)
    this.#sum++
    return undefined
  }

  giveBack(origin: string | undefined): void {
    this.#sum--
    if (origin === undefined) return
    const held = this.#held.get(origin)! - 1
    if (held > 0) this.#held.set(origin, held)
    else this.#held.delete(origin)
  }

  clear(): void {
    this.#held.clear()
    this.#sum = 0
  }
}

/** A quota that is renewed a minute after its first use. */
export class MinuteQuota {
  readonly #quota: Quota
  readonly #onRenewed: (() => void) | undefined
  #isRunning = false

  constructor(each: number, total: number, onRenewed?: () => void) {
    this.#quota = new Quota(each, total)
    this.#onRenewed = onRenewed
  }

  take(origin: string): 'each' | 'total' | undefined {
    if (!this.#isRunning) setTimeout(() => this.#renew(), 60_000).unref()
    this.#isRunning = true
    return this.#quota.take(origin)
  }

  #renew(): void {
    this.#isRunning = false
    this.#quota.clear()
    this.#onRenewed?.()
  }
}
