// What the cycle drives. It knows these only by their promises, so a test can play every one of them.
import type { Events } from '../plugin/api/events.ts'
import type { Availability, Backend } from '../proxy/options.ts'
import type { Exit } from '../server/server-process.ts'
import type { Goal, Phase } from './cycle-state.ts'
import type { Log } from './log.ts'

/** One run of the server. Neither promise rejects. */
export interface Server {
  readonly ready: Promise<Backend>
  readonly exited: Promise<Exit>
  /** Returns false, and logs why, if the command cannot reach the server. */
  send(command: string): boolean
  /** Makes sure that `exited` comes, by force if it must. */
  stop(): void
}

export interface Peeler {
  isDue(occasion: 'start' | 'restart'): boolean
  /** Settles only once it has let go of the worlds, also after an abort. */
  peel(signal: AbortSignal, onProgress: (fraction: number) => void): Promise<void>
}

/** The changes to the worlds that have waited for the server to be down. */
export interface QueuedChanges {
  isDue(): boolean
  /** Settles like a peel. True if the scheduled peel must be left out. */
  run(signal: AbortSignal): Promise<boolean>
}

/** Work beside which no server may run. It settles only when it is over, also after an abort. */
export type Task = (signal: AbortSignal) => Promise<void>

export type LifecycleEvent = Extract<keyof Events, `server${string}`>

export interface CycleParts {
  /** Resolves when no server of an earlier Russet is left. */
  clearOrphan: Task
  afterStop?: Task | undefined
  changes?: QueuedChanges | undefined
  peeler: Peeler
  beforeStart?: Task | undefined
  launch(): Promise<Server>
  proxy: { setAvailability(availability: Availability): void }
  log: Log
  /** The cycle waits for a promise that this returns, which must not reject. */
  announce?<Name extends LifecycleEvent>(name: Name, event: Events[Name]): Promise<void> | undefined
  onPhase?: (phase: Phase, goal: Goal) => void
}
