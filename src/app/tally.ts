import type { Events } from '../plugin/api/events.ts'
import type { Goal, Phase } from './cycle-state.ts'

/** What the cycle has done since Russet started. */
export class Tally {
  readonly startedAt = new Date()
  phaseSince = this.startedAt
  readonly restarts = { planned: 0, crash: 0 }
  readonly peeled = { chunks: 0, bytes: 0 }
  #pastDowntime = 0
  #downSince: number | undefined
  #hasRun = false

  /** Milliseconds in which a server that had run, and was meant to, did not. */
  get downtime(): number {
    return this.#pastDowntime + (this.#downSince === undefined ? 0 : performance.now() - this.#downSince)
  }

  onPhase(phase: Phase, goal: Goal): void {
    this.phaseSince = new Date()
    this.#pastDowntime = this.downtime
    this.#hasRun ||= phase === 'running'
    this.#downSince = this.#hasRun && phase !== 'running' && goal === 'run' ? performance.now() : undefined
  }

  onEvent<Name extends keyof Events>(name: Name, event: Events[Name]): void {
    if (name === 'serverStopped') {
      const { reason } = event as Events['serverStopped']
      if (reason === 'restart') this.restarts.planned++
      if (reason === 'crash') this.restarts.crash++
    } else if (name === 'afterPeel') {
      const { chunksRemoved, bytesRemoved } = event as Events['afterPeel']
      this.peeled.chunks += chunksRemoved
      this.peeled.bytes += Math.max(bytesRemoved, 0)
    }
  }
}
