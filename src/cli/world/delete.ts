import type { Command } from 'commander'
import { runLongTask } from '../long-task.ts'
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

export function addDeleteCommand(world: Command): void {
  const command = addTool(world, 'delete', 'remove chunks, with their entities and points of interest')
  addWriteOptions(addChoiceOptions(command)).action(run)
}

async function run(dir: string | undefined, flags: ToolFlags & ChoiceFlags & WriteFlags): Promise<void> {
  const { deleteChunks } = await import('../../edit/delete.ts')
  const [target, choice] = [await targetFrom(dir, flags), await choiceFrom(flags)]
  const options = await writeOptionsFrom(flags, worldPathOf(dir, flags))
  const report = await runLongTask('Deleting', (task) =>
    deleteChunks(target, choice, { ...options, ...task }),
  )
  printReport(report, ['delete', 'deleted'], flags.json)
}
