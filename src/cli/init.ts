import type { Command } from 'commander'
import { print, tell } from './output.ts'

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('write russet.yml from what is in a server folder')
    .argument('[dir]', "the server's folder", '.')
    .action(init)
}

async function init(dir: string): Promise<void> {
  const { initConfig } = await import('../app/init.ts')
  const { file, notes } = initConfig(dir)
  print([
    `Wrote ${file}. Look it over. Then, in that folder, "russet doctor" checks the setup and "russet run" starts the server.`,
  ])
  for (const note of notes) tell(note)
}
