// The flags that the world tools share, each group with what turns it into the tools' arguments.
import { dirname, join, resolve } from 'node:path'
import { type Command, Option } from 'commander'
import { messageOf, RussetError, UsageError } from '../../codec/errors.ts'
import type { Choice } from '../../edit/choice.ts'
import type { WriteOptions } from '../../edit/run.ts'
import type { Target } from '../../edit/target.ts'
import * as value from '../option-values.ts'

export interface ToolFlags {
  dimension?: string
  region?: string
  entities?: string
  poi?: string
  threads?: number
  json?: boolean
}

export interface ChoiceFlags {
  query?: string
  script?: string
  selection?: string
}

export interface WriteFlags {
  dryRun?: boolean
  undo: boolean
  undoExpiry?: number
  ignoreProtected?: boolean
  config?: string
}

/** A subcommand that works on one dimension. Its action is given `dir` and the flags. */
export function addTool(world: Command, name: string, description: string): Command {
  return addToolWithoutThreads(world, name, description).addOption(value.threadsOption())
}

export function addToolWithoutThreads(world: Command, name: string, description: string): Command {
  return world
    .command(name)
    .description(description)
    .argument('[dir]', 'a world, a server folder, or the folder of one dimension')
    .option('--dimension <name>', 'such as the_nether or mod:name (default: the overworld)', value.once)
    .option('--region <dir>', "in place of dir: the dimension's region folder", value.once)
    .option('--entities <dir>', 'its entities folder, which must lie beside that', value.once)
    .option('--poi <dir>', 'its poi folder, likewise', value.once)
    .option('--json', 'print the report as JSON')
}

export async function targetFrom(dir: string | undefined, flags: ToolFlags): Promise<Target> {
  const { findTarget, folderOfStores } = await import('../../edit/target.ts')
  const byStores = folderOfStores(flags)
  if ((dir === undefined) === (byStores === undefined)) {
    throw new UsageError('no-world', 'give either a world or --region')
  }
  return findTarget(dir ?? join(byStores!, 'region'), flags.dimension)
}

export function addChoiceOptions(command: Command): Command {
  return command
    .optionsGroup('Which chunks (those that meet all that is given):')
    .option('-q, --query <query>', 'such as "InhabitedTime < 1m AND Palette !contains chest"', value.once)
    .option('-s, --selection <file>', 'a selection CSV, as select and MCA Selector write them', value.once)
    .option('--script <file>', 'a TypeScript module whose default export judges a chunk', value.once)
    .optionsGroup('Options:')
}

export async function choiceFrom({ query, script, selection }: ChoiceFlags): Promise<Choice> {
  const { readSelection } = await import('../../edit/selection-csv.ts')
  return { query, script, selection: selection === undefined ? undefined : readSelection(selection) }
}

export function addWriteOptions(command: Command): Command {
  return command
    .option('--dry-run', 'report what would be done, and change nothing')
    .option('--no-undo', 'keep no undo data')
    .addOption(
      new Option('--undo-expiry <duration>', 'how long it can be undone (default: 7d)')
        .argParser(value.duration)
        .conflicts('undo'),
    )
    .option('--ignore-protected', 'do not spare what chunks.protected and plugins protect')
    .addOption(value.configOption("whose plugins protect chunks (default: the server's, if any)"))
}

/** `changed` is the world whose server's plugins may protect chunks, if the tool can replace or remove any. */
export async function writeOptionsFrom(
  flags: ToolFlags & WriteFlags,
  changed: string | undefined,
): Promise<WriteOptions> {
  const { threads, dryRun, undo, undoExpiry, ignoreProtected } = flags
  const options = { threads, dryRun, undoExpiry: undo ? undoExpiry : 0, ignoreProtected }
  if (ignoreProtected || changed === undefined) return options
  const { protectedAround } = await import('../peel-settings.ts')
  try {
    return { ...options, protectedAreas: await protectedAround(changed, flags.config) }
  } catch (cause) {
    const reason = `what the server's plugins protect is not known (${messageOf(cause)}); --ignore-protected goes on without asking`
    throw new (cause instanceof UsageError ? UsageError : RussetError)('protection-unknown', reason, {
      cause,
    })
  }
}

/** The path that the user gave for the world. */
export function worldPathOf(dir: string | undefined, { region, entities, poi }: ToolFlags): string {
  return dir ?? dirname(resolve((region ?? entities ?? poi)!))
}
