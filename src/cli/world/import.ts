import { type Command, Option } from 'commander'
import { UsageError } from '../../codec/errors.ts'
import type { Target } from '../../edit/target.ts'
import { runLongTask } from '../long-task.ts'
import * as value from '../option-values.ts'
import {
  addTool,
  addWriteOptions,
  choiceFrom,
  type ToolFlags,
  targetFrom,
  type WriteFlags,
  worldPathOf,
  writeOptionsFrom,
} from './options.ts'
import { printReport } from './output.ts'

interface Flags extends ToolFlags, WriteFlags {
  source?: string
  sourceDimension?: string
  query?: string
  script?: string
  sourceSelection?: string
  selection?: string
  xOffset?: number
  yOffset?: number
  zOffset?: number
  overwrite?: boolean
  sections?: string
  uuids?: 'new' | 'keep'
  inhabitedTime?: number
  allowNewer?: boolean
}

export function addImportCommand(world: Command): void {
  const chunks = value.wholeNumber(-3_750_000, 3_750_000)
  const command = addTool(world, 'import', 'copy chunks into a world, or to another place in it')
    .optionsGroup('Which chunks (those that meet all that is given):')
    .option(
      '--source <dir>',
      'the world or dimension that they come from (default: the same world)',
      value.once,
    )
    .option('--source-dimension <name>', 'which dimension of that world (default: the same)', value.once)
    .option('-q, --query <query>', 'a query about the chunks of the source', value.once)
    .option('--script <file>', 'a TypeScript module whose default export judges them', value.once)
    .option('--source-selection <file>', 'a selection CSV of places in the source', value.once)
    .option(
      '-s, --selection <file>',
      'a selection CSV of the places in the target that may change',
      value.once,
    )
    .option('--sections <ranges>', 'only these sections of each chunk, such as -4:2,7', value.once)
    .optionsGroup('Options:')
    .option('--x-offset <chunks>', 'move them east', chunks)
    .option('--z-offset <chunks>', 'move them south', chunks)
    .option('--y-offset <sections>', 'move them up, by 16 blocks each', value.wholeNumber(-254, 254))
    .option('--overwrite', 'replace the chunks that the target has at those places')
    .addOption(
      new Option('--uuids <what>', 'for entities (default: new, if they are copies)').choices([
        'new',
        'keep',
      ]),
    )
    .option('--inhabited-time <time>', 'raise InhabitedTime to this, so that a peel keeps them', value.ticks)
    .option('--allow-newer', "also take chunks of a newer version than the world's")
  addWriteOptions(command).action(run)
}

async function run(dir: string | undefined, flags: Flags): Promise<void> {
  const { query, script, overwrite, sections, uuids, inhabitedTime, allowNewer } = flags
  const { importChunks } = await import('../../edit/import/import.ts')
  const [source, target] = await endsFrom(dir, flags)
  const choice = await choiceFrom({ query, script, selection: flags.sourceSelection })
  const options = {
    ...(await writeOptionsFrom(flags, overwrite ? worldPathOf(dir, flags) : undefined)),
    ...{ overwrite, sections, uuids, inhabitedTime, allowNewer },
    offset: { x: flags.xOffset, y: flags.yOffset, z: flags.zOffset },
    targetSelection: (await choiceFrom({ selection: flags.selection })).selection,
  }
  const report = await runLongTask('Importing', (task) =>
    importChunks(source, choice, target, { ...options, ...task }),
  )
  printReport(report, ['import', 'imported'], flags.json)
}

async function endsFrom(dir: string | undefined, flags: Flags): Promise<[Target, Target | string]> {
  const { source, sourceDimension } = flags
  const { counterpartAt } = await import('../../edit/export.ts')
  const { findImportTarget } = await import('../../edit/import/ends.ts')
  const { findTarget, namesDimension } = await import('../../edit/target.ts')
  const { isFolder } = await import('../../world/layout.ts')
  const { namesIn } = await import('../../region/region-folder.ts')
  if (dir !== undefined && isFolder(dir) && namesIn(dir).length === 0) {
    if (source === undefined)
      throw new UsageError('no-source', 'it is empty, so --source is needed', { place: dir })
    return [findTarget(source, sourceDimension ?? flags.dimension), dir]
  }
  const target =
    dir === undefined || (flags.region ?? flags.entities ?? flags.poi) !== undefined
      ? await targetFrom(dir, flags)
      : findImportTarget(dir, flags.dimension)
  if (source === undefined && sourceDimension === undefined) return [target, target]
  const from = counterpartAt(source ?? dir ?? target.world.root, target, sourceDimension)
  const isSaid =
    (sourceDimension ?? flags.dimension) !== undefined || dir === undefined || namesDimension(dir)
  if (!isSaid) await refuseOtherDimension(from, target)
  return [from, target]
}

/** The overworld is only a default, and must not be overwritten with a Nether by it. */
async function refuseOtherDimension(source: Target, target: Target): Promise<void> {
  const { knownIdOf } = await import('../../edit/import/ends.ts')
  const { apparentIdOf } = await import('../../edit/import/origin.ts')
  const [from, to] = [knownIdOf(source) ?? apparentIdOf(source), knownIdOf(target)]
  if (from === undefined || to === undefined || from === to) return
  const reason = `these look like chunks of ${from}, and would go into ${to}; say with --dimension where they belong`
  throw new UsageError('no-dimension', reason, { place: source.dimension.dir })
}
