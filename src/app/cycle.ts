import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import type { Events } from '../plugin/api/events.ts'
import type { Backend } from '../proxy/options.ts'
import type { Exit } from '../server/server-process.ts'
import type { CycleParts, LifecycleEvent, Server, Task } from './cycle-parts.ts'
import {
  downNotice,
  type Goal,
  type Phase,
  type State,
  type StopReason,
  type TaskPhase,
} from './cycle-state.ts'
import { inWords } from './time-words.ts'
import { runUpkeep } from './upkeep.ts'

/** The waits before starting again after crashes in a row. One more, and Russet gives up. */
const CRASH_DELAYS = [1000, 5000, 15_000, 60_000]
/** A run this long ends a row of crashes. */
const STEADY_RUN = 300_000

/**
 *     idle ─> checking ─> [backing up] ─> [peeling] ─> [preparing] ─> launching ─> starting ─> running
 *                             ▲  ▲            │          ▲  ▲                                     │
 *                             │  └─ asleep <──┘          │  recovering <─ crash ─┐                ▼
 *                             │      ▲  └───── wake ─────┘                       │                │
 *                             └──────┴─────── restart, sleep ─────────────── stopped <── stopping ┘
 *
 * A request changes the goal, and tells whatever is under way to end if it is in the way. When that has ended,
 * the goal says what comes next. Every exit of a server passes through `stopped`, for as long as plugins have
 * work to do in it, and every way leads to `ended` once the goal is `end`. `off` lies where `asleep` does, but
 * only `turnOn` leaves it. `changing` comes before `peeling`, and is also an errand from `off` and back.
 */
export class Cycle {
  readonly #parts: CycleParts
  readonly #ended: Promise<void>
  #settle!: { resolve(): void; reject(error: unknown): void }
  #state: State = { phase: 'idle' }
  #goal: Goal = 'run'
  #hasBeenReady = false
  /** Whether players who find the server down have reason to expect it up. */
  #isRestart = false
  /** Why the last server may have left its worlds unsaved. */
  #disorder: string | undefined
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

  get goal(): Goal {
    return this.#goal
  }

  get hasServer(): boolean {
    return 'server' in this.#state
  }

  /** How far the peel has come, while there is one. */
  get percent(): number | undefined {
    return this.#state.phase === 'peeling' ? this.#state.percent : undefined
  }

  /** Settles when neither a server nor a task is left; rejects if the server cannot be kept running. */
  run(): Promise<void> {
    if (this.#state.phase === 'idle') void this.#begin()
    return this.#ended
  }

  /** Returns false unless the server is running or asleep. A sleeping one gets its upkeep, and sleeps on. */
  restart(): boolean {
    const state = this.#state
    if (state.phase === 'running') {
      this.#parts.log.info('Restarting the server')
      this.#stop(state.server, 'restart')
    } else if (state.phase === 'asleep') {
      this.#parts.log.info('The server sleeps through this restart')
      void this.#upkeep('restart')
    }
    return state.phase === 'running' || state.phase === 'asleep'
  }

  /** Does nothing unless the server is running. */
  sleep(): void {
    if (this.#state.phase !== 'running') return
    this.#parts.log.info('The server is empty, and goes to sleep')
    this.#goal = 'sleep'
    this.#stop(this.#state.server, 'sleep')
  }

  /** Returns false unless the server is asleep or on its way there. A stop or an upkeep is finished first. */
  wake(): boolean {
    return this.#goal === 'sleep' && this.turnOn()
  }

  /** The same for a server that is asleep or off. */
  turnOn(): boolean {
    if (this.#goal !== 'sleep' && this.#goal !== 'off') return false
    this.#goal = 'run'
    this.#isRestart = false
    if (this.#state.phase === 'off' && this.#parts.changes?.isDue()) void this.#upkeep('start')
    else if (this.#state.phase === 'asleep' || this.#state.phase === 'off') void this.#proceed()
    else this.#enter(this.#state)
    return true
  }

  /** Stops the server and keeps it down. An upkeep is finished first. Returns false if that is the goal already. */
  turnOff(): boolean {
    const state = this.#state
    if (this.#goal === 'off' || this.#goal === 'end') return false
    this.#parts.log.info('Stopping the server. Russet stays up')
    this.#goal = 'off'
    if ('timer' in state) clearTimeout(state.timer)
    if (state.phase === 'starting' || state.phase === 'running') this.#stop(state.server, 'stop')
    else this.#enter(state.phase === 'asleep' || state.phase === 'recovering' ? { phase: 'off' } : state)
    return true
  }

  /** Runs a change to the worlds, which a start then waits for. Undefined unless the server is off. */
  whileOff<T>(change: (signal: AbortSignal) => Promise<T>): Promise<T> | undefined {
    if (this.#state.phase !== 'off') return undefined
    const abort = new AbortController()
    this.#enter({ phase: 'changing', abort, percent: 0 })
    return change(abort.signal).finally(() => void this.#proceed())
  }

  shutDown(): void {
    const state = this.#state
    if (state.phase === 'ended') return
    this.#parts.log.info(this.#goal === 'end' ? 'Still shutting down' : 'Shutting down')
    this.#goal = 'end'
    if (state.phase === 'starting' || state.phase === 'running') this.#stop(state.server, 'shutdown')
    else if (['idle', 'asleep', 'off', 'recovering'].includes(state.phase)) this.#end()
    else this.#enter(state)
    if ('abort' in state) state.abort.abort()
    if ('timer' in state) clearTimeout(state.timer)
  }

  /** Returns false when there is no server to hear the command. */
  send(command: string): boolean {
    return 'server' in this.#state && this.#state.server.send(command)
  }

  async #begin(): Promise<void> {
    const failure = await this.#perform('checking', this.#parts.clearOrphan)
    if (failure || this.#goal === 'end') this.#end(failure?.error)
    else void this.#upkeep('start')
  }

  #upkeep(occasion: 'start' | 'restart'): Promise<void> {
    return runUpkeep(occasion, this.#parts, {
      disorder: this.#disorder,
      isEnding: () => this.#goal === 'end',
      perform: (phase, task) => this.#perform(phase, task),
      onProgress: (signal, fraction) => this.#onProgress(signal, fraction),
      proceed: () => this.#proceed(),
    })
  }

  /** With no server and no task left, heads for the goal. */
  async #proceed(): Promise<void> {
    const { beforeStart, log } = this.#parts
    if (this.#goal === 'run' && beforeStart) {
      const failure = await this.#perform('preparing', beforeStart)
      if (failure) log.error(`${messageOf(failure.error)}. The server is started all the same`)
    }
    if (this.#goal === 'end') this.#end()
    else if (this.#goal === 'sleep') this.#enter({ phase: 'asleep' })
    else if (this.#goal === 'off') this.#enter({ phase: 'off' })
    else {
      this.#enter({ phase: 'launching' })
      this.#after('serverStarting', {}, () => void this.#launch())
    }
  }

  /** A task that fails because it was cut short has no failure to tell of. */
  async #perform(phase: TaskPhase, task: Task): Promise<{ error: unknown } | undefined> {
    const abort = new AbortController()
    this.#enter({ phase, abort, percent: 0 })
    try {
      await task(abort.signal)
    } catch (error) {
      if (!abort.signal.aborted) return { error }
      this.#parts.log.info(`Cut short while ${phase}`)
    }
    return undefined
  }

  #onProgress(signal: AbortSignal, fraction: number): void {
    const state = this.#state
    if (state.phase !== 'peeling' || state.abort.signal !== signal) return
    this.#enter({ ...state, percent: Math.floor(fraction * 100) })
  }

  async #launch(): Promise<void> {
    if (this.#goal !== 'run') return this.#proceed()
    let server: Server
    try {
      server = await this.#parts.launch()
    } catch (error) {
      return this.#end(error)
    }
    if (this.goal === 'end') this.#stop(server, 'shutdown')
    else if (this.goal === 'off') this.#stop(server, 'stop')
    else this.#enter({ phase: 'starting', server })
    void server.ready.then((backend) => this.#onReady(server, backend))
    void server.exited.then((exit) => this.#onExit(this.#hasBeenReady ? retriable(exit) : exit))
  }

  #onReady(server: Server, backend: Backend): void {
    if (this.#state.phase !== 'starting' || this.#state.server !== server) return
    this.#hasBeenReady = true
    this.#isRestart = true
    const running: State = { phase: 'running', server, since: Date.now() }
    this.#setState(running)
    this.#after('serverReady', {}, () => {
      if (this.#state === running) this.#parts.proxy.setAvailability({ up: true, backend })
    })
  }

  #stop(server: Server, reason: StopReason): void {
    this.#enter({ phase: 'stopping', server, reason })
    this.#after('serverStopping', { reason }, () => server.stop())
  }

  #onExit(exit: Exit): void {
    const last = this.#state
    if (last.phase === 'running' && Date.now() - last.since >= STEADY_RUN) this.#crashes = 0
    const cause = this.#goal === 'end' ? 'shutdown' : last.phase === 'stopping' ? last.reason : causeOf(exit)
    if (cause === 'shutdown' && this.#goal !== 'end')
      this.#parts.log.info('The server was told to stop, so Russet stops too')
    if (cause === 'shutdown' || exit.kind === 'failed') this.#goal = 'end'
    this.#disorder = 'reason' in exit ? exit.reason : undefined
    this.#enter({ phase: 'stopped' })
    const reason = causeOf(exit) === 'crash' ? 'crash' : cause
    this.#after('serverStopped', { reason }, () => this.#moveOnFrom(exit, cause))
  }

  #moveOnFrom(exit: Exit, cause: StopReason | 'crash'): void {
    const staysDown = cause === 'sleep' || cause === 'stop' || (cause === 'crash' && this.#goal === 'off')
    if (exit.kind === 'failed') this.#end(exit.error)
    else if (this.#goal === 'end' && exit.kind === 'killed')
      this.#end(new RussetError('server-killed', `the server may not have saved: ${exit.reason}`))
    else if (this.#goal === 'end' || staysDown) {
      if (this.#disorder) this.#parts.log.warn(`The server did not stop in good order: ${this.#disorder}`)
      this.#crashes = 0
      void this.#proceed()
    } else if (cause === 'restart') {
      this.#crashes = 0
      void this.#upkeep('restart')
    } else this.#onCrash((exit.kind === 'crashed' && exit.lastOutput) || [])
  }

  #onCrash(lastOutput: readonly string[]): void {
    const { log } = this.#parts
    const reason = this.#disorder
    const delay = CRASH_DELAYS[this.#crashes++]
    if (this.#hasBeenReady && delay !== undefined) {
      log.error(`The server crashed: ${reason}. Starting it again in ${inWords(delay)}`)
      this.#enter({ phase: 'recovering', timer: setTimeout(() => void this.#proceed(), delay) })
      return
    }
    if (lastOutput.length > 0) log.error("The server's last output:")
    for (const line of lastOutput) log.error(`  ${line}`)
    this.#end(
      this.#hasBeenReady
        ? new RussetError('crash-loop', `the server crashed ${this.#crashes} times in a row: ${reason}`)
        : new RussetError('server-start-failed', `the server did not start: ${reason}`),
    )
  }

  #after<Name extends LifecycleEvent>(name: Name, event: Events[Name], next: () => void): void {
    const announced = this.#parts.announce?.(name, event)
    if (announced) void announced.then(next)
    else next()
  }

  #end(error?: unknown): void {
    this.#goal = 'end'
    this.#enter({ phase: 'ended' })
    if (error === undefined) this.#settle.resolve()
    else this.#settle.reject(error)
  }

  /** For every phase but `running`, which alone lets players through. */
  #enter(state: State): void {
    this.#setState(state)
    this.#parts.proxy.setAvailability(downNotice(state, this.#goal, this.#isRestart))
  }

  #setState(state: State): void {
    const isNewPhase = state.phase !== this.#state.phase
    this.#state = state
    if (isNewPhase) this.#parts.onPhase?.(state.phase, this.#goal)
  }
}

/** What an exit means when Russet has not asked for it. */
function causeOf({ kind }: Exit): 'shutdown' | 'restart' | 'crash' {
  return kind === 'stopped' ? 'shutdown' : kind === 'restart-requested' ? 'restart' : 'crash'
}

/** A port that has worked may be taken for only a moment, and `auto` finds another at the next try. */
function retriable(exit: Exit): Exit {
  const isPortTaken = exit.kind === 'failed' && codeOf(exit.error) === 'port-taken'
  return isPortTaken ? { kind: 'crashed', reason: messageOf(exit.error) } : exit
}
