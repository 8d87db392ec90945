import type { Arguments, ArgumentValues } from '../api/commands.ts'
import type { Player } from '../api/player.ts'
import { timed } from '../stopwatch.ts'
import { parseArguments } from './arguments.ts'
import { type Definition, longestMatch } from './definition.ts'

/** Runs a line, or tells the player what is wrong with it. `family` are the commands that share its first word. */
export async function execute(
  family: Definition[],
  line: string,
  player: Player,
  players: readonly Player[],
): Promise<void> {
  const definition = longestMatch(family, line)
  if (!definition) return showUsage(player, family)
  const { command, owner, args } = definition
  if (!definition.isOpenTo(player)) return complain(player, `You may not use /${command.name}.`)

  const parsed = parseArguments(args, definition.restOf(line)!, players)
  if ('mistake' in parsed) {
    complain(player, `${parsed.mistake}.`)
    const withSubcommands = family.filter((other) => definition.restOf(other.command.name) !== undefined)
    return showUsage(player, withSubcommands)
  }
  try {
    const values = parsed.values as ArgumentValues<Arguments>
    await timed(owner.stopwatch, () =>
      command.run({ player, args: values, reply: (text) => player.sendMessage(text) }),
    )
  } catch (error) {
    complain(player, `/${command.name} failed. The server's log says why.`)
    owner.reportFailure(`/${command.name}`, error)
  }
}

export function complain(player: Player, text: string): void {
  player.sendMessage({ text, color: 'red' })
}

function showUsage(player: Player, definitions: Definition[]): void {
  for (const { usage, command } of definitions.filter((definition) => definition.isOpenTo(player))) {
    player.sendMessage({
      text: `Usage: ${usage}${command.description ? ` - ${command.description}` : ''}`,
      color: 'gray',
    })
  }
}
