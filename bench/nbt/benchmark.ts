import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Command } from 'commander'
import { wholeNumber } from '../../src/cli/option-values.ts'
import { CORPUS, describeMachine, median } from '../support/measure.ts'

const SUBJECT = fileURLToPath(new URL('subject.js', import.meta.url))
const PEERS = ['prismarine-nbt', 'deepslate', 'nbtify']
const TASKS = ['parse', 'write'] as const

/** In MiB of uncompressed NBT for each second of CPU time. */
type Speeds = Record<(typeof TASKS)[number], number>

export function addNbtBenchmark(program: Command): void {
  program
    .command('nbt')
    .description("parse and write a world's chunks, beside other NBT libraries")
    .option('--regions <dir>', 'a folder of region files', join(CORPUS, 'worlds/bench-1.21.11/region'))
    .option('--runs <n>', 'processes for each library, of which the median counts', wholeNumber(1, 99), 3)
    .action(run)
}

function run({ regions, runs }: { regions: string; runs: number }): void {
  const names = ['russet', ...PEERS]
  // In turns, and each in a process of its own, so that none meets another's garbage or a quieter moment.
  const rounds = Array.from({ length: runs }, () =>
    names.map(
      (name): Speeds =>
        JSON.parse(execFileSync(process.execPath, [SUBJECT, name, regions], { encoding: 'utf8' })),
    ),
  )
  const rows = names.map((_, index) =>
    TASKS.map((task) => median(rounds.map((round) => round[index]![task]))),
  )
  console.log(`${describeMachine()}. MiB of NBT for each second of CPU time.\n`)
  console.log('| Library | Parsing | Writing |\n| --- | --: | --: |')
  for (const [index, row] of rows.entries())
    console.log(`| ${names[index]} | ${row.map((speed) => speed.toFixed(0)).join(' | ')} |`)
  const [own, ...peers] = rows
  const ratios = own!.map(
    (speed, task) => `${(speed / Math.max(...peers.map((row) => row[task]!))).toFixed(1)}×`,
  )
  console.log(`| Russet against the fastest | ${ratios.join(' | ')} |`)
}
