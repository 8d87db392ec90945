import { messageOf, RussetError } from '../codec/errors.ts'
import type { Events } from '../plugin/api/events.ts'
import type { Availability, Backend } from '../proxy/options.ts'
import type { Exit } from '../server/server-process.ts'
import type { Log } from './log.ts'
import { inWords } from './time-words.ts'

/** One run of the server. Neither promise rejects. */
export interface Server {
  readonly ready: Promise<Backend>
  readonly exited: Promise<Exit>
  send(command: string): void
  /** Makes sure that `exited` comes, by force if it must. */
  stop(): void
}

export interface Peeler {
  isDue(occasion: 'start' | 'restart'): boolean
  /** Settles only once it has let go of the worlds, also after an abort. */
  peel(signal: AbortSignal, onProgress: (fraction: number) => void): Promise<void>
}

export type LifecycleEvent = Extract<keyof Events, `server${string}`>

export interface CycleParts {
  launch(): Promise<Server>
  peeler: Peeler
  proxy: { setAvailability(availability: Availability): void }
  log: Log
  /** The cycle waits for a promise that this returns, which must not reject. */
  announce?<Name extends LifecycleEvent>(name: Name, event: Events[Name]): Promise<void> | undefined
  onPhase?: (phase: Phase, isShuttingDown: boolean) => void
}

// A server or a peel lives in the state that owns it, and only its own end leaves those states. That is what
// rules out a second server, and a peel beside a running one.
type State =
  | { phase: 'idle' | 'launching' | 'stopped' | 'ended' }
  | { phase: 'starting' | 'stopping'; server: Server }
  | { phase: 'running'; server: Server; since: number }
  | { phase: 'peeling'; abort: AbortController; percent: number }
  | { phase: 'recovering'; timer: NodeJS.Timeout }

export type Phase = State['phase']

/** The waits before starting again after crashes in a row. One more, and Russet gives up. */
const CRASH_DELAYS = [1000, 5000, 15_000, 60_000]
/** A run this long ends a row of crashes. */
const STEADY_RUN = 300_000

/**
 *     idle ─> [peeling] ─> launching ─> starting ─> running ─> stopping ─┐
 *                ▲            ▲              └── crash ┴─> recovering    │
 *                │            └──────────────────────────────────┘       │
 *                └───────────────────────────────────────────────────────┘
 *
 * Every exit of a server passes through `stopped`, for as long as plugins have work to do in it.
 * After `shutDown`, whatever is under way is told to end, and its end leads to `ended`.
 */
export class Cycle {
  readonly #parts: CycleParts
  readonly #ended: Promise<void>
  #settle!: { resolve(): void; reject(error: unknown): void }
  #state: State = { phase: 'idle' }
  #isShuttingDown = false
  #hasBeenReady = false
  #crashes = 0

  constructor(parts: CycleParts) {
    this.#parts = parts
    this.#ended = new Promise((resolve, reject) => {
      this.#settle = { resolve, reject }
    })
  }

  get phase(): Phase {
    return this.#state.phase
  }

  /** Settles when neither a server nor a peel is left; rejects if the server cannot be kept running. */
  run(): Promise<void> {
    if (this.#state.phase === 'idle') this.#peelAndLaunch('start')
    return this.#ended
  }

  /** Returns false unless the server is running: in any other phase a start is to come, or nothing is. */
  restart(): boolean {
    if (this.#state.phase !== 'running') return false
    this.#parts.log.info('Restarting the server')
    this.#stop(this.#state.server)
    return true
  }

  shutDown(): void {
    const state = this.#state
    if (state.phase === 'ended') return
    this.#parts.log.info(this.#isShuttingDown ? 'Still shutting down' : 'Shutting down')
    this.#isShuttingDown = true
    if (state.phase === 'starting' || state.phase === 'running') this.#stop(state.server)
    else if (state.phase === 'idle' || state.phase === 'recovering') this.#end()
    else this.#enter(state)
    if (state.phase === 'peeling') state.abort.abort()
    if (state.phase === 'recovering') clearTimeout(state.timer)
  }

  /** Returns false when there is no server to hear the command. */
  send(command: string): boolean {
    if (!('server' in this.#state)) return false
    this.#state.server.send(command)
    return true
  }

  #peelAndLaunch(occasion: 'start' | 'restart'): void {
    if (this.#parts.peeler.isDue(occasion)) void this.#peel()
    else void this.#launch()
  }

  async #peel(): Promise<void> {
    const abort = new AbortController()
    this.#enter({ phase: 'peeling', abort, percent: 0 })
    try {
      await this.#parts.peeler.peel(abort.signal, (fraction) => this.#onProgress(abort, fraction))
    } catch (error) {
      if (abort.signal.aborted) this.#parts.log.info('The peel was cut short')
      else this.#parts.log.error(`The peel failed: ${messageOf(error)}`)
    }
    if (this.#isShuttingDown) this.#end()
    else void this.#launch()
  }

  #onProgress(abort: AbortController, fraction: number): void {
    const state = this.#state
    if (state.phase !== 'peeling' || state.abort !== abort) return
    this.#enter({ ...state, percent: Math.floor(fraction * 100) })
  }

  async #launch(): Promise<void> {
    this.#enter({ phase: 'launching' })
    const announced = this.#parts.announce?.('serverStarting', {})
    if (announced) await announced
    if (this.#isShuttingDown) return this.#end()
    let server: Server
    try {
      server = await this.#parts.launch()
    } catch (error) {
      return this.#end(error)
    }
    if (this.#isShuttingDown) this.#stop(server)
    else this.#enter({ phase: 'starting', server })
    void server.ready.then((backend) => this.#onReady(server, backend))
    void server.exited.then((exit) => this.#onExit(exit))
  }

  #onReady(server: Server, backend: Backend): void {
    if (this.#state.phase !== 'starting' || this.#state.server !== server) return
    this.#hasBeenReady = true
    const running: State = { phase: 'running', server, since: Date.now() }
    this.#setState(running)
    this.#after('serverReady', {}, () => {
      if (this.#state === running) this.#parts.proxy.setAvailability({ up: true, backend })
    })
  }

  #stop(server: Server): void {
    this.#enter({ phase: 'stopping', server })
    this.#after('serverStopping', { reason: this.#isShuttingDown ? 'shutdown' : 'restart' }, () =>
      server.stop(),
    )
  }

  #onExit(exit: Exit): void {
    const last = this.#state
    const isRestart = last.phase === 'stopping' && !this.#isShuttingDown
    if (last.phase === 'running' && Date.now() - last.since >= STEADY_RUN) this.#crashes = 0
    this.#enter({ phase: 'stopped' })
    const reason = exit.kind !== 'stopped' ? 'crash' : isRestart ? 'restart' : 'shutdown'
    this.#after('serverStopped', { reason }, () => this.#moveOnFrom(exit, isRestart))
  }

  #moveOnFrom(exit: Exit, isRestart: boolean): void {
    if (exit.kind === 'failed') this.#end(exit.error)
    else if (this.#isShuttingDown) this.#onLastExit(exit)
    else if (isRestart) this.#onRestartExit(exit)
    else if (exit.kind !== 'stopped') this.#onCrash(exit.reason)
    else {
      this.#parts.log.info('The server was told to stop, so Russet stops too')
      this.#end()
    }
  }

  #onLastExit(exit: Exclude<Exit, { kind: 'failed' }>): void {
    if (exit.kind === 'crashed') this.#parts.log.warn(`The server did not stop in good order: ${exit.reason}`)
    if (exit.kind !== 'killed') this.#end()
    else this.#end(new RussetError('server-killed', `the server may not have saved: ${exit.reason}`))
  }

  #onRestartExit(exit: Exclude<Exit, { kind: 'failed' }>): void {
    this.#crashes = 0
    if (exit.kind === 'stopped') {
      this.#peelAndLaunch('restart')
      return
    }
    this.#parts.log.warn(`No peel this time, as the server did not stop in good order: ${exit.reason}`)
    void this.#launch()
  }

  #onCrash(reason: string): void {
    const delay = CRASH_DELAYS[this.#crashes++]
    if (!this.#hasBeenReady) {
      this.#end(new RussetError('server-start-failed', `the server did not start: ${reason}`))
    } else if (delay === undefined) {
      this.#end(
        new RussetError('crash-loop', `the server crashed ${this.#crashes} times in a row: ${reason}`),
      )
    } else {
      this.#parts.log.error(`The server crashed: ${reason}. Starting it again in ${inWords(delay)}`)
      this.#enter({ phase: 'recovering', timer: setTimeout(() => void this.#launch(), delay) })
    }
  }

  #after<Name extends LifecycleEvent>(name: Name, event: Events[Name], next: () => void): void {
    const announced = this.#parts.announce?.(name, event)
    if (announced) void announced.then(next)
    else next()
  }

  #end(error?: unknown): void {
    this.#enter({ phase: 'ended' })
    if (error === undefined) this.#settle.resolve()
    else this.#settle.reject(error)
  }

  /** For every phase but `running`, which alone lets players through. */
  #enter(state: State): void {
    this.#setState(state)
    const isComingBack = !this.#isShuttingDown && state.phase !== 'ended'
    this.#parts.proxy.setAvailability({ up: false, isComingBack, ...this.#notice(state) })
  }

  #setState(state: State): void {
    const isNewPhase = state.phase !== this.#state.phase
    this.#state = state
    if (isNewPhase) this.#parts.onPhase?.(state.phase, this.#isShuttingDown)
  }

  #notice(state: State): { motd: string; message: string } {
    if (this.#isShuttingDown || state.phase === 'ended') {
      return { motd: 'The server is shutting down', message: 'The server is shutting down.' }
    }
    const motd = `The server is ${this.#hasBeenReady ? 'restarting' : 'starting'}`
    return {
      motd: state.phase === 'peeling' ? `${motd}: peeling the world, ${state.percent}%` : motd,
      message: `${motd}. Please try again in a moment.`,
    }
  }
}
