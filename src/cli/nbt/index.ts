import { type Command, Option } from 'commander'
import { chunk, once, path, wholeNumber } from '../option-values.ts'

const load = () => import('./actions.ts')

export function addNbtCommands(program: Command): void {
  const nbt = program.command('nbt').description('show, change and convert NBT files and chunks')
  const command = (name: string, description: string, source = '<file>') =>
    nbt
      .command(name)
      .description(description)
      .argument(source, 'binary NBT, .snbt or .json; with --chunk, a world or a region file', path)
      .option('--chunk <x,z>', 'the chunk at these chunk coordinates', chunk)
      .option('--dimension <name>', 'such as the_nether or mod:name (default: the overworld)', once)
      .addOption(
        new Option('--store <name>', 'which part of the chunk (default: region)').choices([
          'region',
          'entities',
          'poi',
        ]),
      )

  showing(command('print', 'show all of a file or a chunk')).action(async (file, flags) =>
    (await load()).show(file, '', flags),
  )

  showing(command('get', 'show the tags at a path'))
    .argument('<path>', 'as in the game, such as Inventory[{Slot:0b}].id')
    .action(async (file, at, flags) => (await load()).show(file, at, flags))

  rewriting(command('set', 'change or add the tags at a path'))
    .argument('<path>', 'as in the game, such as Data.LevelName')
    .argument('<value>', 'SNBT, which takes the type of the tag that it replaces')
    .option('--retype', 'let the value keep its own type')
    .option('--dry-run', 'report what would change, and change nothing')
    .action(async (file, at, value, flags) => (await load()).set(file, at, value, flags))

  rewriting(command('convert', 'write a file or a chunk in another format', '<in>'))
    .argument('<out>', '.snbt, .json, or any other name for binary NBT', path)
    .option('--overwrite', 'replace <out> if it exists')
    .option('--compact', 'write text on one line')
    .option('--plain', 'write JSON without the types, which cannot be turned back exactly')
    .addOption(new Option('--compression <kind>', 'of binary NBT').choices(['gzip', 'zlib', 'none']))
    .addOption(new Option('--endian <order>', 'of binary NBT; Bedrock is little').choices(['big', 'little']))
    .option('--root-name <name>', 'of binary NBT')
    .addOption(
      new Option('--bedrock-header <version>', "add the header of Bedrock's level.dat").argParser(
        wholeNumber(0, 0x7fff),
      ),
    )
    .action(async (from, to, flags) => (await import('./convert.ts')).convert(from, to, flags))
}

function showing(command: Command): Command {
  return command
    .option('--json', 'print plain JSON instead of SNBT')
    .option('--compact', 'print each tag on one line')
    .addOption(
      new Option('--depth <levels>', 'show only so many levels')
        .argParser(wholeNumber(0, 512))
        .conflicts('json'),
    )
}

function rewriting(command: Command): Command {
  return command.option('--normalize', 'go on even if repeated keys or oddly encoded strings would be lost')
}
