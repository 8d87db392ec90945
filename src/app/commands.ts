import { parseDuration } from '../codec/duration.ts'
import { messageOf } from '../codec/errors.ts'
import type { Cycle } from './cycle.ts'
import type { Plugins } from './plugins/plugins.ts'
import type { RestartTimer } from './restart-timer.ts'
import { describeNextRestart, inWords } from './time-words.ts'

export interface CommandParts {
  cycle: Cycle
  /** Undefined for a server run elsewhere. */
  timer: RestartTimer | undefined
  proxy: { readonly players: readonly { name: string }[] }
  plugins: Plugins
}

/** To whoever typed the command. Answers are plain text. */
export type Answer = Record<'info' | 'warn', (message: string) => void>

export interface OwnCommand {
  /** What follows `russet`. */
  name: string
  takesDuration?: true
  description: string
  /** Returns the answer, and throws if it refuses. */
  run(parts: CommandParts, duration: string): string | Promise<string>
}

/** Russet's own commands, the same on the console and in the game. */
export const COMMANDS: readonly OwnCommand[] = [
  { name: 'restart now', description: 'Restart without warning', run: restartNow },
  { name: 'restart in', takesDuration: true, description: 'Restart after a countdown', run: restartIn },
  { name: 'restart postpone', takesDuration: true, description: 'Move the next restart', run: postpone },
  { name: 'restart cancel', description: 'Call off the next restart', run: cancel },
  { name: 'status', description: 'Show the phase, the players and the next restart', run: status },
  { name: 'wake', description: 'Start a sleeping server', run: wake },
  { name: 'server stop', description: 'Stop the server, and leave Russet up', run: stopServer },
  { name: 'server start', description: 'Start a stopped server', run: startServer },
  { name: 'plugins', description: 'List the plugins', run: ({ plugins }) => plugins.describe() },
  { name: 'plugins reload', description: 'Load the plugins anew', run: reloadPlugins },
]

export async function runCommand(
  command: OwnCommand,
  parts: CommandParts,
  duration: string,
  answer: Answer,
): Promise<void> {
  try {
    const result = command.run(parts, duration)
    // Not awaited without need, so that answers keep the order of their commands.
    answer.info(typeof result === 'string' ? result : await result)
  } catch (error) {
    answer.warn(`russet ${command.name}: ${messageOf(error)}`)
  }
}

function restartNow(parts: CommandParts): string {
  const { phase } = parts.cycle
  const timer = timerOf(parts)
  if (phase !== 'running' && phase !== 'asleep')
    throw new Error(`the server is not running (status: ${phase})`)
  timer.restartIn(0)
  return 'The restart has begun'
}

function restartIn(parts: CommandParts, duration: string): string {
  const delay = parseDuration(duration)
  if (delay === 0) return restartNow(parts)
  timerOf(parts).restartIn(delay)
  return `Restart planned in ${inWords(delay)}; "russet restart cancel" calls it off`
}

function postpone(parts: CommandParts, duration: string): string {
  const delay = parseDuration(duration)
  if (delay === 0) throw new Error('expected a duration above 0')
  const kind = timerOf(parts).postpone(delay)
  return kind ? `The ${kind} restart is postponed. ${nextRestart(parts)}` : 'No restart is planned'
}

function cancel(parts: CommandParts): string {
  const kind = parts.timer?.cancel()
  return kind ? `The ${kind} restart is cancelled. ${nextRestart(parts)}` : 'No restart is planned'
}

function status(parts: CommandParts): string {
  const names = parts.proxy.players.map(({ name }) => name)
  const players = names.length === 0 ? 'none' : `${names.length} (${names.join(', ')})`
  return `Status: ${parts.cycle.phase}. Players: ${players}. ${nextRestart(parts)}`
}

function wake({ cycle }: CommandParts): string {
  return cycle.wake() ? 'Waking the server' : 'The server is not asleep'
}

function stopServer(parts: CommandParts): string {
  if (!parts.timer) throw new Error('Russet cannot stop a server that is run elsewhere')
  return parts.cycle.turnOff() ? 'The server stays down until it is started' : 'The server is stopped already'
}

function startServer({ cycle, timer }: CommandParts): string {
  if (!timer) throw new Error('Russet cannot start a server that is run elsewhere')
  if (cycle.goal === 'end') throw new Error('Russet is shutting down')
  return cycle.turnOn() ? 'Starting the server' : 'The server is started already'
}

async function reloadPlugins({ plugins }: CommandParts): Promise<string> {
  if (await plugins.reload()) return 'The reload is done'
  throw new Error("failed; Russet's log says why")
}

function timerOf({ timer }: CommandParts): RestartTimer {
  if (!timer) throw new Error('Russet cannot restart a server that is run elsewhere')
  return timer
}

function nextRestart({ timer }: CommandParts): string {
  return `Next restart: ${describeNextRestart(timer?.next)}`
}
