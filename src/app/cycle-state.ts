import type { Events } from '../plugin/api/events.ts'
import type { Availability } from '../proxy/options.ts'
import type { Server } from './cycle-parts.ts'

/** Where the cycle is heading. Once it is `end`, it stays so. */
export type Goal = 'run' | 'sleep' | 'off' | 'end'

export type StopReason = Events['serverStopping']['reason']
export type TaskPhase = 'checking' | 'backing up' | 'changing' | 'peeling' | 'preparing'

// A server or a task lives in the state that owns it, and only its own end leaves those states. That is what
// rules out a second server, and a peel or a hook beside a running one.
export type State =
  | { phase: 'idle' | 'launching' | 'stopped' | 'asleep' | 'off' | 'ended' }
  | { phase: TaskPhase; abort: AbortController; percent: number }
  | { phase: 'starting'; server: Server }
  | { phase: 'running'; server: Server; since: number }
  | { phase: 'stopping'; server: Server; reason: StopReason }
  | { phase: 'recovering'; timer: NodeJS.Timeout }

export type Phase = State['phase']

/** What players are told while the server is down. */
export function downNotice(state: State, goal: Goal, isRestart: boolean): Availability {
  if (goal === 'end') {
    const motd = 'The server is shutting down'
    return { up: false, isComingBack: false, motd, message: `${motd}.` }
  }
  // Nobody knows for how long, so nobody is kept waiting.
  if (goal === 'off') {
    const motd = 'The server has been stopped'
    return { up: false, isComingBack: false, motd, message: `${motd}. Please try again later.` }
  }
  const status = `The server is ${goal === 'sleep' ? 'asleep' : isRestart ? 'restarting' : 'starting'}`
  const detail = detailOf(state) ?? (goal === 'sleep' ? 'join to wake it' : undefined)
  return {
    up: false,
    isComingBack: true,
    isAsleep: goal === 'sleep',
    motd: detail ? `${status}: ${detail}` : status,
    message: `${status}. Please try again in a moment.`,
  }
}

function detailOf(state: State): string | undefined {
  if (state.phase === 'peeling') return `peeling the world, ${state.percent}%`
  if (state.phase === 'changing') return 'changing the world'
  return state.phase === 'backing up' ? 'making a backup' : undefined
}
