import { RussetError } from '../../codec/errors.ts'
import { RegionWorkers } from '../../world/workers.ts'

const IDLE_MILLISECONDS = 30_000

/** Threads that start when there is work, and end when there has been none for a while. */
export class IdleWorkers {
  readonly #threads: number
  readonly #waiting: (() => void)[] = []
  #pool: RegionWorkers | undefined
  #timer: NodeJS.Timeout | undefined
  #users = 0
  #turns = 0
  #isClosed = false

  constructor(threads: number) {
    this.#threads = threads
  }

  async use<T>(work: (workers: RegionWorkers) => Promise<T>): Promise<T> {
    if (this.#isClosed) throw new RussetError('shutting-down', 'Russet is shutting down')
    clearTimeout(this.#timer)
    this.#pool ??= new RegionWorkers(this.#threads)
    this.#users++
    try {
      return await work(this.#pool)
    } finally {
      if (--this.#users === 0) this.#timer = setTimeout(() => this.#end(), IDLE_MILLISECONDS).unref()
    }
  }

  /** For many small jobs. They wait here, where they hold nobody else up and their inputs are not yet drawn. */
  readonly each: RegionWorkers['each'] = async (...job) => {
    if (this.#turns > this.#threads) await new Promise<void>((resolve) => this.#waiting.push(resolve))
    else this.#turns++
    try {
      await this.use((workers) => workers.each(...job))
    } finally {
      const next = this.#waiting.shift()
      if (next) next()
      else this.#turns--
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true
    clearTimeout(this.#timer)
    await this.#end()
  }

  async #end(): Promise<void> {
    const pool = this.#pool
    this.#pool = undefined
    await pool?.close()
  }
}
