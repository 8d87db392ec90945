import { regionFileName } from '../../../../region/coordinates.ts'
import type { Point } from '../../../map-contract.ts'

/** A browser has six connections to a host, and the rest of the page needs some. */
const AT_ONCE = 3

/** Fetches something for each region in sight, nearest first, and drops the requests of those that leave it. */
export class RegionLoader {
  readonly #running = new Map<string, AbortController>()
  readonly #failed = new Set<string>()
  readonly #onError: (error: unknown) => void
  #waiting: Point[] = []
  #load!: (region: Point, signal: AbortSignal) => Promise<void>

  constructor(onError: (error: unknown) => void) {
    this.#onError = onError
  }

  /** In place of what was wanted before. */
  want(regions: Point[], load: (region: Point, signal: AbortSignal) => Promise<void>): void {
    const names = new Set(regions.map(regionFileName))
    for (const [name, request] of this.#running) {
      if (names.has(name)) continue
      request.abort()
      this.#running.delete(name)
    }
    const isNew = (name: string) => !this.#running.has(name) && !this.#failed.has(name)
    this.#waiting = regions.filter((region) => isNew(regionFileName(region))).reverse()
    this.#load = load
    this.#startMore()
  }

  /** Drops every request, and lets those that failed be tried again. */
  reset(): void {
    this.want([], this.#load)
    this.#failed.clear()
  }

  #startMore(): void {
    while (this.#running.size < AT_ONCE && this.#waiting.length > 0) void this.#start(this.#waiting.pop()!)
  }

  async #start(region: Point): Promise<void> {
    const name = regionFileName(region)
    const request = new AbortController()
    this.#running.set(name, request)
    try {
      await this.#load(region, request.signal)
    } catch (error) {
      if (request.signal.aborted) return
      if (this.#failed.size === 0) this.#onError(error)
      this.#failed.add(name)
    }
    if (request.signal.aborted) return
    this.#running.delete(name)
    this.#startMore()
  }
}
