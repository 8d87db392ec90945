import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Command } from 'commander'
import { describeMachine, type Measurement, measure, median, RUSSET } from '../support/measure.ts'
import { measureDowntime } from './downtime.ts'
import { buildWorld, changeRegions, countChunks } from './world.ts'

interface Flags {
  peer?: string
  regions: number
  runs: number
  only?: string
}

interface Scenario {
  name: string
  /** The scenario of the peer that this one is compared with. */
  against?: string
  run(): Promise<Partial<Measurement> & { seconds: number; slowestPing?: number }>
}

export function addPeelBenchmark(program: Command): void {
  program
    .command('peel', { isDefault: true })
    .description('peel a world made of real regions')
    .option('--peer <command>', "PotatoPeeler's command, to which --world-dirs is added")
    .option('--regions <count>', 'the size of the world', Number, 256)
    .option('--runs <count>', 'how often to run each scenario; the median counts', Number, 3)
    .option('--only <pattern>', 'run only the scenarios whose names match')
    .action(run)
}

async function run(flags: Flags): Promise<void> {
  const dir = mkdtempSync(join(tmpdir(), 'russet-bench-'))
  try {
    buildWorld(dir, flags.regions)
    console.log(`${flags.regions} regions, ${countChunks(dir)} chunks; ${describeMachine()}`)
    const scenarios = scenariosIn(dir, flags).filter(({ name }) => name.match(flags.only ?? ''))
    const results = new Map(scenarios.map(({ name }) => [name, [] as Record<string, number>[]]))
    // In turns, so that a slow minute of the machine falls on all alike.
    for (let round = 0; round < flags.runs; round++) {
      for (const { name, run } of scenarios) {
        buildWorld(dir, flags.regions)
        results.get(name)!.push({ ...(await run()), left: countChunks(dir) })
      }
    }
    const middle = (name: string, field: string) =>
      median(results.get(name)?.map((result) => result[field]!) ?? [])
    const rows = scenarios.map(({ name, against = '' }) => {
      const row = {
        seconds: middle(name, 'seconds'),
        'times as fast': middle(against, 'seconds') / middle(name, 'seconds'),
        'peak MB': middle(name, 'megabytes'),
        'slowest ping, ms': middle(name, 'slowestPing'),
        'chunks left': middle(name, 'left'),
      }
      const known = Object.entries(row).filter(([, value]) => value > 0)
      return [name, Object.fromEntries(known.map(([column, value]) => [column, Number(value.toFixed(2))]))]
    })
    console.table(Object.fromEntries(rows))
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}

function scenariosIn(dir: string, { peer, regions }: Flags): Scenario[] {
  const russet = (...flags: string[]) => measure([process.execPath, RUSSET, 'peel', 'world', ...flags], dir)
  const potatoPeeler = () => measure(['sh', '-c', `exec ${peer} --world-dirs world`], dir)
  const change = () => changeRegions(dir, regions)
  const afterPeel =
    <T>(flags: string[], next: () => Promise<T>) =>
    async () => {
      await russet(...flags, '--no-undo')
      return next()
    }
  const changedPeer = () => {
    change()
    return potatoPeeler()
  }
  const peers: Scenario[] = [
    { name: 'PotatoPeeler', run: potatoPeeler },
    { name: 'PotatoPeeler, peeled with --exact, 5% new', run: afterPeel(['--exact'], changedPeer) },
    { name: 'PotatoPeeler, peeled with guards, 5% new', run: afterPeel([], changedPeer) },
  ]
  return [
    ...(peer ? peers : []),
    { name: 'peel --exact --no-undo', against: peers[0]!.name, run: () => russet('--exact', '--no-undo') },
    { name: 'peel', against: peers[0]!.name, run: () => russet() },
    {
      name: 'run, first peel, 5% changed',
      against: peers[0]!.name,
      run: () => measureDowntime(dir, {}, change),
    },
    {
      name: 'run, exact and no undo, peeled, 5% new',
      against: peers[1]!.name,
      run: afterPeel(['--exact'], () => measureDowntime(dir, { exact: true, undoExpiry: 0 }, change)),
    },
    {
      name: 'run, peeled, 5% new',
      against: peers[2]!.name,
      run: afterPeel([], () => measureDowntime(dir, {}, change)),
    },
  ]
}
