// What the commands share that talk to a running Russet.
import { existsSync } from 'node:fs'
import type { Command } from 'commander'
import type { AdminClient } from '../admin/client.ts'
import { codeOf, UsageError } from '../codec/errors.ts'
import { configOption, FOLDER_HINT } from './option-values.ts'

export function remoteCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .addOption(configOption('that Russet runs with').default('russet.yml'))
    .showHelpAfterError(FOLDER_HINT)
}

export async function clientFor({ config }: { config: string }): Promise<AdminClient> {
  const { AdminClient } = await import('../admin/client.ts')
  try {
    return new AdminClient(config)
  } catch (cause) {
    if (codeOf(cause) !== 'not-running' || existsSync(config)) throw cause
    const reason = 'no such file, and no Russet runs beside it; --config names the one that it runs with'
    throw new UsageError('config-unreadable', reason, { place: config, cause })
  }
}
