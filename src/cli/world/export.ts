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
  writeOptionsFrom,
} from './options.ts'
import { printReport } from './output.ts'

interface Flags extends ToolFlags, ChoiceFlags, WriteFlags {
  output: string
  outputDimension?: string
  overwrite?: boolean
}

export function addExportCommand(world: Command): void {
  const command = addTool(world, 'export', 'copy chunks to a new folder or another world')
    .requiredOption('-o, --output <dir>', 'a new or empty folder, a world, or the folder of one dimension')
    .option('--output-dimension <name>', 'which dimension of that world (default: the same)', value.once)
    .option('--overwrite', 'replace the chunks that the output has at the same places')
  addWriteOptions(addChoiceOptions(command)).action(run)
}

async function run(dir: string | undefined, flags: Flags): Promise<void> {
  const { output, outputDimension, overwrite } = flags
  const { exportChunks } = await import('../../edit/export.ts')
  const [target, choice] = [await targetFrom(dir, flags), await choiceFrom(flags)]
  const options = {
    ...(await writeOptionsFrom(flags, overwrite ? output : undefined)),
    outputDimension,
    overwrite,
  }
  const report = await runLongTask('Exporting', (task) =>
    exportChunks(target, choice, output, { ...options, ...task }),
  )
  printReport(report, ['export', 'exported'], flags.json)
}
