import { type Command, Option } from 'commander'
import { UsageError } from '../codec/errors.ts'
import type { PeelOptions } from '../peel/peel.ts'
import { DEFAULT_RULES, MAX_DISTANCE, type QueryRule, type SomeRules } from '../peel/rules.ts'
import { runLongTask } from './long-task.ts'
import * as value from './option-values.ts'
import { fail, print, printJson } from './output.ts'

export interface Flags extends SomeRules {
  worldDirs?: string[]
  outputDirs?: string[]
  include?: string[]
  exclude?: string[]
  allDimensions?: boolean
  exact?: boolean
  trustCounter?: boolean
  undo: boolean
  undoExpiry?: number
  dryRun?: boolean
  image?: string
  threads?: number
  json?: boolean
  config?: string | boolean
}

export function addPeelCommand(program: Command): Command {
  const command = program
    .command('peel')
    .description('remove the chunks that nobody has spent time in')
    .argument('[dirs...]', 'worlds, or server folders with their worlds', value.paths)
    .option(
      '--world-dirs <dirs>',
      'in place of dirs: one dimension for each path, with commas between',
      value.list,
    )
    .option(
      '--output-dirs <dirs>',
      'write peeled copies of the --world-dirs here, and leave them alone',
      value.list,
    )
    .option(
      '--min-inhabited <time>',
      'remove chunks inhabited this long or less: ticks, or such as 5s (default: 0)',
      value.ticks,
    )
    .option(
      '--keep-query <query>',
      'also keep the chunks that match, such as "Palette contains beacon"',
      query,
    )
    .option(
      '--remove-query <query>',
      'also remove inhabited chunks that match, unless something else keeps them',
      query,
    )
    .option('--include <names>', 'also peel these custom dimensions or other worlds', value.list)
    .option('--exclude <names>', 'leave these dimensions alone, such as the_end', value.list)
    .option('--all-dimensions', 'peel every dimension of every world that is found')
    .option('--dry-run', 'report what would go, and change nothing')
    .option('--image <file>', 'with --dry-run: draw what would go and stay, as a PNG for each dimension')
    .option('--no-undo', 'keep no undo data, so that the space is free at once')
    .addOption(
      new Option('--undo-expiry <duration>', 'how long the peel can be undone (default: 7d)')
        .argParser(value.duration)
        .conflicts('undo'),
    )
    .option('--trust-counter', "peel also where the game's counter may not have run")
    .addOption(value.threadsOption())
    .addOption(value.configOption("to peel by (default: the server's, if any)"))
    .option('--no-config', "ignore the server's russet.yml")
    .option('--json', 'print the report as JSON')
    .optionsGroup('Guards (distances are in chunks):')
    .option('--exact', 'no guards: only the threshold, queries, chunks.protected and force-loads')
    .action(run)
  for (const option of guardOptions()) command.addOption(option.conflicts('exact'))
  return command
}

function query(text: string, earlier: unknown): QueryRule {
  return { text: value.once(text, earlier), dir: process.cwd() }
}

function guardOptions(): Option[] {
  const distance = (flag: string, what: string, fallback: number | false) =>
    new Option(`--${flag} <distance>`, `keep this far around ${what} (default: ${fallback})`).argParser(
      value.wholeNumber(0, MAX_DISTANCE),
    )
  const withOff = (flag: string, what: string, fallback: number | false) => [
    distance(flag, what, fallback),
    new Option(`--no-${flag}`, `do not keep ${what}`),
  ]
  return [
    distance('margin', 'inhabited and protected land', DEFAULT_RULES.margin),
    ...withOff('keep-spawn', 'the world spawn', DEFAULT_RULES.keepSpawn),
    ...withOff('keep-players', "players' positions and respawn points", DEFAULT_RULES.keepPlayers),
    ...withOff('keep-portals', 'portal tickets', DEFAULT_RULES.keepPortals),
    ...withOff('keep-end-island', 'the centre of the End', DEFAULT_RULES.keepEndIsland),
    new Option('--no-keep-structures', 'do not keep the rest of a structure whose start is kept'),
    new Option('--no-keep-entities', 'do not keep chunks for their named or tamed entities'),
    new Option('--keep-recent <duration>', 'keep chunks saved this recently, such as 3d').argParser(
      value.duration,
    ),
    new Option('--blend-edges', "mark the overworld's new edges, so that new terrain blends into them"),
    new Option('--sweep-orphans', 'also remove entities and points of interest that have no terrain'),
  ]
}

async function run(dirs: string[], flags: Flags, command: Command): Promise<void> {
  const { worldDirs, outputDirs, json } = flags
  if (dirs.length === 0 && !worldDirs)
    throw new UsageError('no-world', 'give a world or a server folder, or --world-dirs')
  if (flags.image !== undefined && !flags.dryRun)
    throw new UsageError('bad-argument', '--image needs --dry-run')
  const images =
    flags.image === undefined ? undefined : new (await import('./peel-image.ts')).PeelImages(flags.image)
  const { peel } = await import('../peel/peel.ts')
  const { describeReport } = await import('../peel/report.ts')
  const { withSettings } = await import('./peel-settings.ts')
  const options = await withSettings(
    optionsFrom(flags, command),
    [...dirs, ...(worldDirs ?? [])],
    flags.config,
  )
  const report = await runLongTask('Peeling', (task) =>
    peel({ dirs, worldDirs, outputDirs }, { ...options, ...task, onVerdicts: images?.add }),
  )
  if (json) printJson(report)
  else print(describeReport(report))
  if (!report.interrupted) await images?.draw(options.threads, json ? process.stderr : process.stdout)
  if (!report.failed && !report.interrupted) return
  const [error] = report.dimensions.flatMap(({ errors }) => errors)
  fail(error?.message ?? 'the peel was interrupted')
}

export function optionsFrom(flags: Flags, command: Command): PeelOptions {
  const given = Object.entries(flags).filter(([name]) => command.getOptionValueSource(name) === 'cli')
  const dimensions = Object.fromEntries([
    ...(flags.include ?? []).map((name) => [name, { enabled: true }]),
    ...(flags.exclude ?? []).map((name) => [name, { enabled: false }]),
  ])
  return { ...Object.fromEntries(given), dimensions, ...(!flags.undo && { undoExpiry: 0 }) }
}
