import { parseDuration } from '../codec/duration.ts'
import { messageOf } from '../codec/errors.ts'
import type { Cycle } from './cycle.ts'
import type { Log } from './log.ts'
import type { Plugins } from './plugins/plugins.ts'
import type { RestartTimer } from './restart-timer.ts'
import { inWords } from './time-words.ts'

export interface ConsoleParts {
  cycle: Cycle
  /** Undefined for a server run elsewhere. */
  timer: RestartTimer | undefined
  proxy: { readonly players: readonly { name: string }[] }
  plugins: Plugins
  log: Log
}

const COMMANDS: [usage: string, pattern: RegExp, run: (parts: ConsoleParts, argument: string) => void][] = [
  ['restart now', /^restart now$/i, (parts) => restartIn(parts, '0')],
  ['restart in 5m', /^restart in (.+)$/i, restartIn],
  ['restart cancel', /^restart cancel$/i, cancelRestart],
  ['status', /^status$/i, showStatus],
  ['plugins', /^plugins$/i, ({ plugins, log }) => log.info(plugins.describe())],
  ['plugins reload', /^plugins? reload$/i, ({ plugins }) => void plugins.reload()],
]

/** Acts on a line that the operator typed: Russet's own commands here, and all others on the server. */
export function runConsoleLine(parts: ConsoleParts, line: string): void {
  const [first, ...rest] = line.trim().replace(/^\//, '').split(/\s+/)
  const word = first!.toLowerCase()
  if (word === 'russet') runCommand(parts, rest.join(' '))
  else if (word === 'stop' && rest.length === 0) parts.cycle.shutDown()
  else if (word !== '' && !parts.cycle.send(line))
    parts.log.warn(`The server is down, so this was not sent: ${line}`)
}

function runCommand(parts: ConsoleParts, command: string): void {
  for (const [, pattern, run] of COMMANDS) {
    const match = pattern.exec(command)
    if (!match) continue
    try {
      run(parts, match[1] ?? '')
    } catch (error) {
      parts.log.warn(`russet ${command}: ${messageOf(error)}`)
    }
    return
  }
  parts.log.warn(`Russet's commands are: ${COMMANDS.map(([usage]) => `russet ${usage}`).join(', ')}`)
}

function restartIn({ timer, log }: ConsoleParts, duration: string): void {
  const delay = parseDuration(duration)
  if (!timer) {
    log.warn('Russet cannot restart a server that is run elsewhere')
    return
  }
  if (delay > 0) log.info(`Restart planned in ${inWords(delay)}; "russet restart cancel" calls it off`)
  timer.restartIn(delay)
}

function cancelRestart({ timer, log }: ConsoleParts): void {
  const kind = timer?.cancel()
  log.info(kind ? `The ${kind} restart is cancelled. ${nextRestart(timer)}` : 'No restart is planned')
}

function showStatus({ cycle, timer, proxy, log }: ConsoleParts): void {
  const names = proxy.players.map(({ name }) => name)
  const players = names.length === 0 ? 'none' : `${names.length} (${names.join(', ')})`
  log.info(`Status: ${cycle.phase}. Players: ${players}. ${nextRestart(timer)}`)
}

function nextRestart(timer: RestartTimer | undefined): string {
  const next = timer?.next ?? Infinity
  return `Next restart: ${next === Infinity ? 'none planned' : `in ${inWords(next - Date.now())}`}`
}
