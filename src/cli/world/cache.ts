import { existsSync } from 'node:fs'
import type { Command } from 'commander'
import { UsageError } from '../../codec/errors.ts'
import { formatCount, plural } from '../../codec/wording.ts'
import type { CacheOptions } from '../../map/cache.ts'
import { runLongTask } from '../long-task.ts'
import * as value from '../option-values.ts'
import { print } from '../output.ts'
import { addRenderOptions } from './image.ts'
import { addTool, type ToolFlags, targetFrom } from './options.ts'
import { printReport } from './output.ts'

export function addCacheCommand(world: Command): void {
  const command = addTool(world, 'cache', "draw the map's tiles ahead of their use")
    .option('-o, --output <dir>', 'also write them here, as <zoom>/r.<x>.<z>.png', value.path)
    .option('--zoom <blocks>', 'write only this zoom there: 1, 2, 4, 8, 16 or 32', value.wholeNumber(1, 32))
  addRenderOptions(command).action(run)
}

async function run(dir: string | undefined, flags: ToolFlags & CacheOptions): Promise<void> {
  const { fillCache } = await import('../../map/cache.ts')
  const { isFolder } = await import('../../world/layout.ts')
  if (flags.output !== undefined && existsSync(flags.output) && !isFolder(flags.output)) {
    throw new UsageError('bad-output', 'this is a file; give a folder', { place: flags.output })
  }
  const target = await targetFrom(dir, flags)
  const report = await runLongTask('Drawing', (task) => fillCache(target, { ...flags, ...task }))
  printReport(report, ['draw', 'drew'], flags.json)
  if (flags.json) return
  const { regions, regionsDrawn, folder, overflowed } = report
  const counts = `${plural(regions, 'region')}, ${formatCount(regionsDrawn)} drawn anew`
  print([`The tiles are in ${folder} (${counts}).`])
  if (overflowed) print(['The cache is full, and dropped its oldest tiles.'])
}
