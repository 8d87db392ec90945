import { availableParallelism } from 'node:os'
import { Tinypool } from 'tinypool'
import { type Failure, failureOf } from './failure.ts'

/** Each thread holds a region and its copy in memory, and disks rarely keep more of them busy. */
const MAX_DEFAULT_THREADS = 4

/** Threads for work on regions, so that the thread that asks stays free. */
export class RegionWorkers {
  readonly #pool: Tinypool
  readonly #threads: number

  constructor(threads = Math.min(availableParallelism(), MAX_DEFAULT_THREADS)) {
    this.#threads = threads
    this.#pool = new Tinypool({
      minThreads: threads,
      maxThreads: threads,
      // The next task waits in the worker, so that it does not idle while this thread is busy.
      concurrentTasksPerWorker: 2,
      resourceLimits: { maxYoungGenerationSizeMb: 8 },
    })
    // A worker that dies while idle is replaced, and unheard its error would end the process.
    this.#pool.on('error', () => {})
  }

  /**
   * Calls the default export of a built module, such as `peel/scan-task.js`, once for each input. Inputs are
   * drawn as threads come free, and no more once `signal` aborts. A worker's death is a failure of its inputs.
   * One that finds the disk full is tried again at the end and alone, when the others have made room.
   */
  async each<Input, Output>(
    module: string,
    inputs: Iterable<Input>,
    onResult: (result: Output | Failure, input: Input) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    // By way of `dist`, so that this also works when it runs from source, which a worker cannot load.
    const filename = new URL(`../../dist/${module}`, import.meta.url).href
    const iterator = inputs[Symbol.iterator]()
    const run = (input: Input) => this.#pool.run(input, { filename }).catch(failureOf)
    const crowdedOut: [Input, Failure][] = []
    const drain = async () => {
      for (let next = iterator.next(); !next.done && !signal?.aborted; next = iterator.next()) {
        const result = await run(next.value)
        if (isOutOfSpace(result)) crowdedOut.push([next.value, result])
        else onResult(result, next.value)
      }
    }
    // Every lane ends before an error gets out: the caller will release the world's lock.
    const lanes = await Promise.allSettled(Array.from({ length: this.#threads * 2 }, drain))
    for (const lane of lanes) if (lane.status === 'rejected') throw lane.reason
    for (const [input, failure] of crowdedOut) {
      const result = signal?.aborted ? failure : await run(input)
      // A second failure may be only a consequence of the first.
      onResult(result?.failure ? failure : result, input)
    }
  }

  close(): Promise<void> {
    return this.#pool.destroy()
  }
}

function isOutOfSpace(result: Partial<Failure> | undefined): boolean {
  return result?.failure?.code === 'ENOSPC' || result?.failure?.code === 'EDQUOT'
}
