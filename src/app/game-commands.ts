import { setImmediate } from 'node:timers/promises'
import { printable } from '../codec/wording.ts'
import { COMMANDS, type CommandParts, runCommand } from './commands.ts'
import type { Log } from './log.ts'

/** Offers Russet's commands to operators in the game, as `/russet`. */
export function offerInGame(parts: CommandParts, log: Log): void {
  for (const command of COMMANDS) {
    parts.plugins.host.registerOwnCommand({
      name: `russet ${command.name}`,
      description: command.description,
      args: command.takesDuration ? { duration: { type: 'text', suggest: () => ['1m', '5m', '1h'] } } : {},
      async run({ player, args, reply }) {
        const duration = String(args.duration ?? '')
        log.info(`${player.name} ran /russet ${command.name} ${duration}`.trimEnd())
        // A restart takes the player off the server, which must not happen in the middle of their packet.
        await setImmediate()
        await runCommand(command, parts, duration, {
          info: (message) => reply({ text: asText(message) }),
          warn: (message) => reply({ text: asText(message), color: 'red' }),
        })
      },
    })
  }
}

/** Answers quote names and arguments, and the game takes a § anywhere for the start of a format. */
function asText(message: string): string {
  return printable(message).replaceAll('§', '\\u00a7')
}
