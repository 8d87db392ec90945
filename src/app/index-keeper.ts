import { messageOf } from '../codec/errors.ts'
import { type PeelOptions, peel } from '../peel/peel.ts'
import { refreshIndex } from '../peel/refresh.ts'
import type { PeelPaths } from '../peel/targets.ts'
import { RegionWorkers } from '../world/workers.ts'
import type { Log } from './log.ts'

const REFRESH_INTERVAL = 15 * 60_000

/** Does a peel's reading while the server is still up, when it is not downtime. */
export class IndexKeeper {
  readonly #paths: PeelPaths
  readonly #options: PeelOptions
  readonly #log: Log
  #abort = new AbortController()
  #work: Promise<void> = Promise.resolve()
  #timer: NodeJS.Timeout | undefined
  #warmWorkers: RegionWorkers | undefined

  constructor(paths: PeelPaths, options: PeelOptions, log: Log) {
    this.#paths = paths
    this.#options = options
    this.#log = log
  }

  /** Refreshes now and then, on one thread, so that the server keeps its cores. */
  keepFresh(): void {
    this.#next(async (signal) => {
      const workers = new RegionWorkers(1)
      await this.#refresh(workers, signal)
      await workers.close()
      if (!signal.aborted) this.#timer = setTimeout(() => this.keepFresh(), REFRESH_INTERVAL)
    })
  }

  /**
   * Uses the time that the server takes to stop: starts the peel's threads, refreshes once more, and rehearses
   * with a dry run, which gets the files into the cache and the code compiled.
   */
  prepareForPeel(): void {
    this.#next(async (signal) => {
      const workers = new RegionWorkers()
      this.#warmWorkers = workers
      await this.#refresh(workers, signal)
      // The real peel reports whatever is wrong.
      if (!signal.aborted)
        await peel(this.#paths, { ...this.#options, dryRun: true, workers, signal }).catch(() => {})
    })
  }

  /** Ends all reading, and returns the threads if they were started. They live until the next call of any kind. */
  async handOver(): Promise<RegionWorkers | undefined> {
    this.#interrupt()
    await this.#work
    return this.#warmWorkers
  }

  rest(): Promise<void> {
    return this.#next(async () => {})
  }

  #next(step: (signal: AbortSignal) => Promise<void>): Promise<void> {
    const signal = this.#interrupt()
    this.#work = this.#work.then(async () => {
      await this.#warmWorkers?.close()
      this.#warmWorkers = undefined
      if (!signal.aborted) await step(signal)
    })
    return this.#work
  }

  #interrupt(): AbortSignal {
    clearTimeout(this.#timer)
    this.#abort.abort()
    this.#abort = new AbortController()
    return this.#abort.signal
  }

  async #refresh(workers: RegionWorkers, signal: AbortSignal): Promise<void> {
    try {
      await refreshIndex(this.#paths, this.#options, workers, signal)
      if (!signal.aborted) this.#log.debug('The scan index is up to date')
    } catch (error) {
      // Whatever it was, the peel will meet it too and report it.
      this.#log.debug(`The scan index was not refreshed: ${messageOf(error)}`)
    }
  }
}
