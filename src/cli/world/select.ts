import { dirname } from 'node:path'
import type { Command } from 'commander'
import { UsageError } from '../../codec/errors.ts'
import { runLongTask } from '../long-task.ts'
import * as value from '../option-values.ts'
import { printText, warn } from '../output.ts'
import {
  addChoiceOptions,
  addTool,
  type ChoiceFlags,
  choiceFrom,
  type ToolFlags,
  targetFrom,
} from './options.ts'
import { printReport } from './output.ts'

interface Flags extends ToolFlags, ChoiceFlags {
  output?: string
  radius?: number
}

export function addSelectCommand(world: Command): void {
  addChoiceOptions(addTool(world, 'select', 'list chunks as a selection CSV'))
    .option('-o, --output <file>', 'write it here; with neither this nor --json it is printed')
    .option('-r, --radius <chunks>', 'also select this far around each match', value.wholeNumber(0, 128))
    .action(run)
}

async function run(dir: string | undefined, flags: Flags): Promise<void> {
  const { output, radius, threads, json } = flags
  const { selectChunks } = await import('../../edit/select.ts')
  const { formatSelection } = await import('../../edit/selection-csv.ts')
  const { saveFile } = await import('../nbt/save.ts')
  const { isFolder } = await import('../../world/layout.ts')
  if (output !== undefined && (!/\.csv$/i.test(output) || !isFolder(dirname(output)))) {
    throw new UsageError('bad-output', 'expected a name that ends in .csv, in a folder that exists', {
      place: output,
    })
  }
  const [target, choice] = [await targetFrom(dir, flags), await choiceFrom(flags)]
  const { selection, report } = await runLongTask('Selecting', (task) =>
    selectChunks(target, choice, { radius, threads, ...task }),
  )
  const isCsvPrinted = output === undefined && !json
  printReport(report, ['select', 'selected'], json, isCsvPrinted ? process.stderr : process.stdout)
  // Once inverted, a selection with gaps would delete what it was meant to keep.
  if (process.exitCode) warn('the selection is incomplete, and was not written')
  else if (output !== undefined) saveFile(output, Buffer.from(formatSelection(selection)))
  else if (isCsvPrinted) printText(formatSelection(selection))
}
