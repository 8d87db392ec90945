import { COMMANDS, type CommandParts, runCommand } from './commands.ts'
import type { Log } from './log.ts'

/** Acts on a line that the operator typed: Russet's own commands here, and all others on the server. */
export function runConsoleLine(parts: CommandParts, log: Log, line: string): void {
  const [first, ...rest] = line.trim().replace(/^\//, '').split(/\s+/)
  const word = first!.toLowerCase()
  if (word === 'russet') runOwn(parts, log, rest.join(' '))
  else if (word === 'stop' && rest.length === 0) parts.cycle.shutDown()
  else if (word !== '' && !parts.cycle.send(line)) {
    const why = parts.cycle.goal === 'sleep' ? 'asleep until "russet wake"' : 'down'
    log.warn(`The server is ${why}, so this was not sent: ${line}`)
  }
}

function runOwn(parts: CommandParts, log: Log, typed: string): void {
  const words = typed.toLowerCase().replace(/^plugin\b/, 'plugins')
  const command = COMMANDS.find(({ name, takesDuration }) =>
    takesDuration ? words.startsWith(`${name} `) : words === name,
  )
  if (command) void runCommand(command, parts, typed.slice(command.name.length + 1), log)
  else {
    const usages = COMMANDS.map(({ name, takesDuration }) => `russet ${name}${takesDuration ? ' 5m' : ''}`)
    log.warn(`Russet's commands are: ${usages.join(', ')}`)
  }
}
