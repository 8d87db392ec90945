import type { Command } from 'commander'
import { formatCount, plural, printable } from '../../codec/wording.ts'
import type { CacheOptions } from '../../map/cache.ts'
import { runLongTask } from '../long-task.ts'
import * as value from '../option-values.ts'
import { addRenderOptions } from './image.ts'
import { addTool, type ToolFlags, targetFrom } from './options.ts'
import { printReport } from './output.ts'

export function addCacheCommand(world: Command): void {
  const command = addTool(world, 'cache', "draw the map's tiles ahead of their use")
    .option('-o, --output <dir>', 'also write them here, as <zoom>/r.<x>.<z>.png')
    .option('--zoom <blocks>', 'write only this zoom there: 1, 2, 4, 8, 16 or 32', value.wholeNumber(1, 32))
  addRenderOptions(command).action(run)
}

async function run(dir: string | undefined, flags: ToolFlags & CacheOptions): Promise<void> {
  const { fillCache } = await import('../../map/cache.ts')
  const target = await targetFrom(dir, flags)
  const report = await runLongTask('Drawing', (task) => fillCache(target, { ...flags, ...task }))
  printReport(report, ['draw', 'drew'], flags.json)
  if (flags.json) return
  const { regions, regionsDrawn, folder, overflowed } = report
  const counts = `${plural(regions, 'region')}, ${formatCount(regionsDrawn)} drawn anew`
  process.stdout.write(`The tiles are in ${printable(folder)} (${counts}).\n`)
  if (overflowed) process.stdout.write('The cache is full, and dropped its oldest tiles.\n')
}
