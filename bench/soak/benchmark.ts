import assert from 'node:assert'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { Command } from 'commander'
import { describeMachine, median } from '../support/measure.ts'
import { Crowd } from './crowd.ts'
import { SoakedRusset } from './russet.ts'

interface Flags {
  clients: number
  restarts: number
  hold: number
  gameVersion: string
}

/** Between the middle of the run, when everything has been compiled, and its end. */
const MAX_GROWTH = 1.1

export function addSoakBenchmark(program: Command): void {
  program
    .command('soak')
    .description('keep many clients connected through many restarts; fails if one drops or memory grows')
    .option('--clients <count>', 'how many clients', Number, 100)
    .option('--restarts <count>', 'how many restarts, each with a peel', Number, 50)
    .option('--hold <seconds>', 'how long the server stays away in one more restart', Number, 90)
    .option('--game-version <version>', 'of the clients and the server', '1.21.4')
    .action(run)
}

async function run(flags: Flags): Promise<void> {
  console.log(describeMachine())
  const dir = mkdtempSync(join(tmpdir(), 'russet-soak-'))
  const russet = await SoakedRusset.start(dir, flags.gameVersion)
  try {
    const crowd = new Crowd(await russet.port(), flags.gameVersion, flags.clients)
    await crowd.joined(1)
    await soak(russet, crowd, flags).finally(() => crowd.leave())
  } finally {
    await russet.stop()
    rmSync(dir, { recursive: true })
  }
}

async function soak(russet: SoakedRusset, crowd: Crowd, { clients, restarts, hold }: Flags): Promise<void> {
  const rows: { between: number; first: number; last: number; megabytes: number }[] = []
  for (let round = 1; round <= restarts; round++) {
    const { askedAt, launchedAt, readyAt } = await russet.restart()
    const { first, last } = await crowd.joined(round + 1)
    const row = {
      between: launchedAt - askedAt,
      first: first - readyAt,
      last: last - readyAt,
      megabytes: await russet.megabytes(),
    }
    rows.push(row)
    console.log(
      `Restart ${round}: ${row.between} ms to the launch, back after ${row.first} to ${row.last} ms, ${row.megabytes.toFixed(1)} MB`,
    )
  }
  await russet.restart(() => setTimeout(hold * 1000))
  await crowd.joined(restarts + 2)

  const [middle, end] = [rows[rows.length >> 1]!.megabytes, await russet.megabytes()]
  const medianOf = (key: keyof (typeof rows)[0]): number => median(rows.map((row) => row[key]))
  console.log(`All ${clients} clients lived through ${restarts} restarts and a hold of ${hold} s. Medians:`)
  console.log(`  From the command to the next launch, with the peel: ${medianOf('between')} ms`)
  console.log(
    `  From the server's ready line to the first Join Game: ${medianOf('first')} ms, to the last: ${medianOf('last')} ms`,
  )
  console.log(`  Memory held: ${middle.toFixed(1)} MB halfway, ${end.toFixed(1)} MB at the end`)
  assert(end <= middle * MAX_GROWTH, 'memory grew')
}
