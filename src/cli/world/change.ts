import type { Command } from 'commander'
import { runLongTask } from '../long-task.ts'
import * as value from '../option-values.ts'
import {
  addChoiceOptions,
  addTool,
  addWriteOptions,
  type ChoiceFlags,
  choiceFrom,
  type ToolFlags,
  targetFrom,
  type WriteFlags,
  worldPathOf,
  writeOptionsFrom,
} from './options.ts'
import { printReport } from './output.ts'

interface ChangeFlags extends ToolFlags, ChoiceFlags, WriteFlags {
  fields: string
  force?: boolean
}

export function addChangeCommand(world: Command): void {
  const command = addTool(world, 'change', 'set the fields of chunks, or replace their blocks and biomes')
    .requiredOption('--fields <fields>', `such as 'InhabitedTime = 0, ReplaceBlocks = "tnt=air"'`, value.once)
    .option('--force', 'also set the tags that a chunk lacks')
  addWriteOptions(addChoiceOptions(command)).action(run)
}

async function run(dir: string | undefined, flags: ChangeFlags): Promise<void> {
  const { changeChunks } = await import('../../edit/change/change.ts')
  const [target, choice] = [await targetFrom(dir, flags), await choiceFrom(flags)]
  const options = await writeOptionsFrom(flags, worldPathOf(dir, flags))
  const report = await runLongTask('Changing', (task) =>
    changeChunks(target, choice, flags.fields, { ...options, force: flags.force, ...task }),
  )
  // In the text a size would read as that of the changed chunks, and it is only the difference.
  printReport(flags.json ? report : { ...report, bytesRemoved: 0 }, ['change', 'changed'], flags.json)
}
