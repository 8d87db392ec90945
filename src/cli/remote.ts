// What the commands share that talk to a running Russet.
import type { Command } from 'commander'
import type { AdminClient } from '../admin/client.ts'
import { configOption, FOLDER_HINT } from './option-values.ts'

export function remoteCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .addOption(configOption('that Russet runs with').default('russet.yml'))
    .showHelpAfterError(FOLDER_HINT)
}

export async function clientFor({ config }: { config: string }): Promise<AdminClient> {
  const { AdminClient } = await import('../admin/client.ts')
  return new AdminClient(config)
}
