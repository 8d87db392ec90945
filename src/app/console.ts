import { COMMANDS, type CommandParts, runCommand } from './commands.ts'
import type { Log } from './log.ts'

const WHY_DOWN = {
  run: 'down',
  sleep: 'asleep until "russet wake"',
  off: 'stopped until "russet server start"',
  end: 'down',
}

/**
 * Acts on a line that the operator typed: Russet's own commands here, and all others on the server. Returns false
 * if there was no server to hear it.
 */
export function runConsoleLine(parts: CommandParts, log: Log, line: string): boolean {
  const [first, ...rest] = line.trim().replace(/^\//, '').split(/\s+/)
  if (isOwn(line)) runOwn(parts, log, rest.join(' '))
  else if (isStop(line)) parts.cycle.shutDown()
  else if (first !== '' && !parts.cycle.send(line)) {
    const { hasServer, goal } = parts.cycle
    if (!hasServer) log.warn(`The server is ${WHY_DOWN[goal]}, so this was not sent: ${line}`)
    return false
  }
  return true
}

export function isOwn(line: string): boolean {
  return /^\/?russet(?:\s|$)/i.test(line.trim())
}

export function isStop(line: string): boolean {
  return /^\/?(?:minecraft:)?stop$/i.test(line.trim())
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
