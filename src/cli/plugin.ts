import type { Command } from 'commander'
import { printable } from '../codec/wording.ts'
import { printText } from './output.ts'

export function addPluginCommand(program: Command): void {
  program
    .command('plugin')
    .description('start writing a plugin')
    .command('new')
    .description('make a folder with a working plugin and its test')
    .argument('<name>', "the plugin's name, or the path of its folder")
    .action(create)
}

async function create(path: string): Promise<void> {
  const { createPlugin } = await import('../app/plugins/scaffold.ts')
  const dir = createPlugin(path)
  printText(`Wrote ${printable(dir)}. To run it, add this to russet.yml:

plugins:
  - ${JSON.stringify(dir)}
watchPlugins: true

For types in your editor and for "npm test", run "npm install" in that folder.
`)
}
