import type { Command } from 'commander'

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
  process.stdout.write(
    `Wrote ${file}. Look it over. Then, in that folder, "russet doctor" checks the setup and "russet run" starts the server.\n`,
  )
  for (const note of notes) process.stderr.write(`${note}\n`)
}
