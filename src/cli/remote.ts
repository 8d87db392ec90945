// What the commands share that talk to a running Russet.
import type { Command } from 'commander'
import type { AdminClient } from '../admin/client.ts'

export function remoteCommand(program: Command, name: string): Command {
  return program
    .command(name)
    .option('-c, --config <file>', 'the configuration file it runs with', 'russet.yml')
}

export async function clientFor({ config }: { config: string }): Promise<AdminClient> {
  const { AdminClient } = await import('../admin/client.ts')
  return new AdminClient(config)
}
