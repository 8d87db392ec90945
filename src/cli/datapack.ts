import type { Command } from 'commander'
import * as value from './option-values.ts'

const TARGET = '--target <version>'
const VERSIONS = 'such as 1.21.4 or 1.20.2..1.21.11'
const load = () => import('./datapack-actions.ts')

export function addDatapackCommand(program: Command): void {
  const datapack = program.command('datapack').description('make, list, check and copy data packs')
  datapack
    .command('new')
    .description('make a pack with a load and a tick function')
    .argument('<pack>', 'a folder, or a name that ends in .zip', value.path)
    .option(TARGET, `the Minecraft versions it is for, ${VERSIONS} (default: the newest)`)
    .option('--namespace <name>', "its namespace (default: from the pack's name)")
    .option('--description <text>', "what the game shows for it (default: the pack's name)")
    .option('--overwrite', 'replace a pack that is there')
    .action(async (path, flags) => (await load()).create(path, flags))
  datapack
    .command('list')
    .description('list the resources of a pack and its overlays')
    .argument('<pack>', 'a folder or a zip', value.path)
    .option('--kind <kind>', 'only this kind, such as function or tags/block')
    .option('--json', 'print the list as JSON')
    .action(async (path, flags) => (await load()).list(path, flags))
  datapack
    .command('check')
    .description('find what would make the game refuse or ignore a pack or its files')
    .argument('<pack>', 'a folder or a zip', value.path)
    .option(TARGET, `check for these versions, ${VERSIONS} (default: those it names)`)
    .option('--json', 'print the problems as JSON')
    .action(async (path, flags) => (await load()).check(path, flags))
  datapack
    .command('copy')
    .description('copy a pack between folders and zips, or to another version')
    .argument('<in>', 'a folder or a zip', value.path)
    .argument('<out>', 'a folder, or a name that ends in .zip', value.path)
    .option(TARGET, `rename folders and rewrite pack.mcmeta for these versions, ${VERSIONS}`)
    .option('--overwrite', 'replace a pack that is there')
    .action(async (from, to, flags) => (await load()).copy(from, to, flags))
}
