import type { Command } from 'commander'
import { clientFor, remoteCommand } from './remote.ts'

export function addConsoleCommand(program: Command): void {
  remoteCommand(program, 'console')
    .description("attach to a running Russet's console, or send it one command")
    .argument('[command...]', 'send this, and print what follows; put -- before a word that starts with -')
    .addHelpText(
      'after',
      `
Russet's own console commands work too, such as:
  russet console russet plugins reload
  russet console russet server stop`,
    )
    .action(async (words: string[], options: { config: string }) => {
      const { runRemoteConsole } = await import('./console-session.ts')
      await runRemoteConsole(await clientFor(options), words.length > 0 ? words.join(' ') : undefined)
    })
}
