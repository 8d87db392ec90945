// Times commands on the benchmark world, which is built afresh for each run.
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Command } from 'commander'
import { describeMachine, type Measurement, median } from '../support/measure.ts'
import { buildWorld, countChunks } from './world.ts'

export interface Flags {
  peer?: string
  regions: number
  runs: number
  only?: string
}

export interface Scenario {
  name: string
  /** The scenario of the peer that this one is compared with. */
  against?: string
  run(): Promise<Partial<Measurement> & { seconds: number; slowestPing?: number }>
}

type Scenarios = (dir: string, flags: Flags) => Scenario[]

export function addScenarios(command: Command, scenariosIn: Scenarios): void {
  command
    .option('--regions <count>', 'the size of the world', Number, 256)
    .option('--runs <count>', 'how often to run each scenario; the median counts', Number, 3)
    .option('--only <pattern>', 'run only the scenarios whose names match')
    .action((flags) => run(flags, scenariosIn))
}

async function run(flags: Flags, scenariosIn: Scenarios): Promise<void> {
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
