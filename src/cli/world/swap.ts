import type { Command } from 'commander'
import { UsageError } from '../../codec/errors.ts'
import type { Position } from '../../region/coordinates.ts'
import * as value from '../option-values.ts'
import {
  addToolWithoutThreads,
  addWriteOptions,
  type ToolFlags,
  targetFrom,
  type WriteFlags,
  worldPathOf,
  writeOptionsFrom,
} from './options.ts'
import { printReport } from './output.ts'

interface Flags extends ToolFlags, WriteFlags {
  chunk: Position[]
}

export function addSwapCommand(world: Command): void {
  const command = addToolWithoutThreads(world, 'swap', 'exchange two chunks')
  addWriteOptions(
    command.requiredOption('--chunk <x,z>', 'in chunk coordinates; give it twice', places),
  ).action(run)
}

async function run(dir: string | undefined, flags: Flags): Promise<void> {
  const [first, second, third] = flags.chunk
  if (!first || !second || third) throw new UsageError('bad-position', 'give --chunk exactly twice')
  const { swapChunks } = await import('../../edit/import/swap.ts')
  const target = await targetFrom(dir, flags)
  const report = await swapChunks(
    target,
    first,
    second,
    await writeOptionsFrom(flags, worldPathOf(dir, flags)),
  )
  printReport(report, ['swap', 'swapped'], flags.json)
}

function places(text: string, earlier: Position[] = []): Position[] {
  return [...earlier, value.chunk(text)]
}
