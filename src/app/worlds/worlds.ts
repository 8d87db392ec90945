import { randomUUID } from 'node:crypto'
import { codeOf, messageOf, RussetError } from '../../codec/errors.ts'
import type { PeelReport } from '../../peel/report.ts'
import { orFailure } from '../../world/failure.ts'
import { Transaction } from '../../world/transaction.ts'
import { RegionWorkers } from '../../world/workers.ts'
import { dimensionsIn, seedsFor } from './dimensions.ts'
import { History, type PastChange, sizeOf } from './history.ts'
import { IdleWorkers } from './idle-workers.ts'
import type { Run } from './perform.ts'
import { ChangeQueue, type Queued } from './queue.ts'
import {
  barsScheduledPeel,
  isShortCopy,
  refuseIfOutdated,
  refuseOvertaking,
  removesChunks,
} from './queue-rules.ts'
import type { ChangeRequest } from './requests.ts'
import { ofPeel, type Result } from './result.ts'
import { type Setting, undoableIn } from './setting.ts'

const SIZE_INTERVAL = 3_600_000

/** Makes the changes that are asked for, at once or when the server is next down, and remembers them. */
export class Worlds {
  readonly setting: Setting
  readonly workers: IdleWorkers
  readonly queue: ChangeQueue
  readonly history: History
  readonly #closing = new AbortController()
  readonly #timer = setInterval(() => void this.noteSizeIfDue(), SIZE_INTERVAL).unref()
  #change: Promise<unknown> | undefined
  #queueing: Promise<unknown> = Promise.resolve()
  #measuring: Promise<void> = Promise.resolve()

  constructor(setting: Setting) {
    this.setting = setting
    this.workers = new IdleWorkers(setting.threads)
    this.queue = new ChangeQueue(setting.stateDir, setting.log.warn)
    this.history = new History(setting.stateDir, setting.log.warn)
  }

  get isQueueing(): boolean {
    return this.setting.cycle !== undefined && this.setting.cycle().goal !== 'off'
  }

  /** A backup fails over files that change while it reads them. */
  get isBackingUp(): boolean {
    return this.setting.cycle?.().phase === 'backing up'
  }

  dryRun(request: ChangeRequest, signal: AbortSignal): Promise<Result> {
    return this.workers.use((workers) => this.#perform(request, { workers, signal, dryRun: true }))
  }

  /** `signal` can call off the queueing, but not a change that has begun. */
  async submit(request: ChangeRequest, signal: AbortSignal): Promise<Result & { state: 'queued' | 'done' }> {
    // In turn: a paste's dry run is slow, and the delete that was asked for after it must not get ahead.
    const queueing = this.#queueing.then(() => (this.isQueueing ? this.#enqueue(request, signal) : undefined))
    this.#queueing = queueing.catch(() => {})
    const queued = await queueing
    if (queued) return { ...queued, state: 'queued' }
    signal.throwIfAborted()
    const make = (signal: AbortSignal) => this.#record(request, () => this.#make(request, signal))
    const { cycle } = this.setting
    if (cycle) refuseOvertaking(request, this.queue.waiting)
    const change = this.#change ? undefined : cycle ? cycle().whileOff(make) : make(this.#closing.signal)
    if (!change)
      throw new RussetError('busy', 'another change or the stop is under way; try again in a moment')
    this.#change = change
    try {
      return { ...(await change), state: 'done' }
    } finally {
      this.#change = undefined
    }
  }

  /** For the cycle, with the server down. Returns whether the scheduled peel must be left out. */
  async runQueued(signal: AbortSignal): Promise<boolean> {
    let barsPeel = false
    try {
      // What is queued meanwhile was asked of a world in mid-change, and waits for the next time.
      for (const { id } of this.queue.all) {
        const change = this.queue.all.find((it) => it.id === id)
        if (!change || signal.aborted) continue
        let result: Result | undefined
        if (change.hasBegun) this.#giveUp(change)
        else {
          this.queue.begin(id)
          const make = async () => {
            refuseIfOutdated(change, dimensionsIn(this.setting.dir))
            return this.#make(change.request, signal)
          }
          result = await this.#record(change.request, make, change).catch(() => undefined)
        }
        barsPeel ||= barsScheduledPeel(change, result)
        // Before the copy leaves the queue, so that no shutdown or kill can come between.
        if (isShortCopy(change, result)) this.#dropRemovalsBehind(change)
        this.queue.remove(id)
      }
    } catch (error) {
      // Not thrown, since the disk may be full and the peel what frees it.
      this.setting.log.error(`The queue of changes to the worlds cannot go on: ${messageOf(error)}`)
    }
    return barsPeel
  }

  /** For the peels that the cycle makes by itself. */
  async recordPeel(peel: () => Promise<PeelReport>): Promise<void> {
    await this.#record({ kind: 'peel' }, async () => ofPeel(await peel(), 'peel'), {
      description: 'peel',
      isQuiet: true,
    })
  }

  noteSizeIfDue(): Promise<void> {
    return this.#measure(() => {
      const last = Date.parse(this.history.content.sizes.at(-1)?.time ?? '')
      return !(Math.abs(Date.now() - last) < SIZE_INTERVAL * 0.9)
    })
  }

  async close(): Promise<void> {
    clearInterval(this.#timer)
    this.#closing.abort()
    await Promise.allSettled([this.#change])
    await this.#measuring
    await this.workers.close()
  }

  async #enqueue(request: ChangeRequest, signal: AbortSignal): Promise<Result> {
    const { readyToWait } = await import('./waiting.ts')
    const dimensions = dimensionsIn(this.setting.dir)
    const result = await this.dryRun(request, signal)
    const ready = await this.workers.use((workers) => readyToWait(request, dimensions, workers))
    signal.throwIfAborted()
    if (request.kind === 'undo' && this.#isWaiting('undo'))
      throw new RussetError('cannot-undo', 'an undo is queued already')
    if (request.kind === 'peel' && this.#isWaiting('peel')) return result
    const { description, chunks } = result
    this.queue.add({ request: ready, description, chunks, seeds: seedsFor(request, dimensions) })
    this.setting.log.info(`Queued for the next restart: ${description}`)
    return result
  }

  #isWaiting(kind: ChangeRequest['kind']): boolean {
    return this.queue.waiting.some(({ request }) => request.kind === kind)
  }

  /** A server that is down leaves its cores to more threads than work beside it. */
  async #make(request: ChangeRequest, signal: AbortSignal): Promise<Result> {
    const make = (workers: RegionWorkers) => this.#perform(request, { workers, signal, dryRun: false })
    if (!this.setting.cycle) return this.workers.use(make)
    const workers = new RegionWorkers()
    return make(workers).finally(() => workers.close())
  }

  async #perform(request: ChangeRequest, run: Run): Promise<Result> {
    return (await import('./perform.ts')).perform(request, this.setting, run)
  }

  /** Someone who is told of a refusal at once needs no entry for it, but `unattended` work always gets one. */
  async #record(
    request: ChangeRequest,
    make: () => Promise<Result>,
    unattended?: { id?: string; description: string; isQuiet?: boolean },
  ): Promise<Result> {
    const { dir, log } = this.setting
    const lastId = () => orFailure(() => ({ id: undoableIn(dir)?.id }))
    const before = lastId()
    const entry = entryFor(request, unattended?.id)
    try {
      const result = await make()
      const { description, chunks, bytesFreed, notes, error } = result
      const after = lastId()
      const newId =
        request.kind !== 'undo' && 'id' in before && 'id' in after && (after.id ?? '') > (before.id ?? '')
          ? after.id
          : undefined
      const undone = request.kind === 'undo' && !error ? request.id : undefined
      this.history.addChange(
        { ...entry, id: newId ?? entry.id, description, chunks, bytesFreed, error },
        undone,
      )
      if (!unattended?.isQuiet) log[error ? 'error' : 'info'](sentencesOf(description, notes, error))
      // Not waited for, since the server may be.
      void this.#measure(() => true, bytesFreed ? { time: entry.time, bytesFreed } : undefined)
      return result
    } catch (error) {
      if (!unattended || (unattended.isQuiet && codeOf(error) === 'peel-called-off')) throw error
      this.history.addChange({ ...entry, description: unattended.description, error: messageOf(error) })
      if (!unattended.isQuiet) log.error(`Not done: ${unattended.description}: ${messageOf(error)}`)
      throw error
    }
  }

  #dropRemovalsBehind(copy: Queued): void {
    const error = `a copy before it was not made in full (${copy.description})`
    for (const { id, request, description } of this.queue.waiting) {
      if (!removesChunks(request)) continue
      this.queue.remove(id)
      this.history.addChange({ ...entryFor(request, id), description, error })
      this.setting.log.error(`Not done: ${description}: ${error}`)
    }
  }

  #giveUp({ id, request, description }: Queued): void {
    const error =
      'Russet was ended while it was under way. It may be done in part or in whole, and is not tried again'
    this.history.addChange({ ...entryFor(request, id), description, error })
    this.setting.log.error(`${description}: ${error}`)
    // A transaction begins by finishing what a killed one left.
    const worlds = new Set([...dimensionsIn(this.setting.dir).values()].map(({ world }) => world))
    const outcome = orFailure(() => new Transaction([...worlds], { description, undoExpiry: 0 }).end() ?? {})
    if ('failure' in outcome)
      this.setting.log.error(`What it left cannot be tidied: ${outcome.failure.message}`)
  }

  #measure(isDue: () => boolean, change?: { time: string; bytesFreed: number }): Promise<void> {
    const measure = async () => {
      const dimensions = isDue() ? dimensionsIn(this.setting.dir) : undefined
      if (!dimensions?.size) return
      const now = { time: new Date().toISOString(), bytes: await sizeOf(dimensions.values()) }
      const before = change ? [{ time: change.time, bytes: now.bytes + change.bytesFreed }] : []
      if (!this.isBackingUp) this.history.addSizes(...before, now)
    }
    this.#measuring = this.#measuring
      .then(measure)
      .catch((error) => this.setting.log.debug(`The worlds were not measured: ${messageOf(error)}`))
    return this.#measuring
  }
}

export function kindOf({ kind }: ChangeRequest): PastChange['kind'] {
  return kind === 'undo' ? kind : kind === 'peel' || kind === 'peel-one' ? 'peel' : 'edit'
}

function entryFor(
  request: ChangeRequest,
  id: string = randomUUID(),
): Omit<PastChange, 'description' | 'error'> {
  return {
    id,
    time: new Date().toISOString(),
    kind: kindOf(request),
    chunks: null,
    bytesFreed: null,
    isUndone: false,
  }
}

function sentencesOf(description: string, notes: string[], error: string | null): string {
  return [error ? `Failed in part: ${description}: ${error}.` : `Done: ${description}.`, ...notes].join(' ')
}
