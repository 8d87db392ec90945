import { mkdtempSync, rmSync } from 'node:fs'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Command } from 'commander'
import { HAPROXY } from '../../test/support/haproxy.js'
import { describeMachine, median } from '../support/measure.ts'
import type { Figures, Load } from './loads.ts'
import { startSessionServer } from './players.ts'
import { type Subject, stop } from './subjects.ts'
import { TABLES, type Table } from './tables.ts'

interface Flags {
  runs: number
  only?: string
}

export function addProxyBenchmark(program: Command): void {
  program
    .command('proxy')
    .description('pass captured packets and many players through the proxy (Linux only)')
    .option('--runs <count>', 'how often to run each row; the median counts', Number, 3)
    .option('--only <pattern>', 'run only the rows whose "table: row" matches')
    .action(run)
}

async function run({ runs, only = '' }: Flags): Promise<void> {
  const sessions = await startSessionServer()
  console.log(describeMachine())
  if (!HAPROXY) console.log('HAProxy is not installed, so its rows are skipped')
  try {
    for (const table of TABLES) {
      const rows = table.rows.filter(({ name }) => `${table.title}: ${name}`.match(only))
      if (rows.length > 0) await runTable({ ...table, rows }, runs, (sessions.address() as AddressInfo).port)
    }
  } finally {
    sessions.close().closeAllConnections()
  }
}

async function runTable(
  { title, load, rows, compare }: Table,
  runs: number,
  sessionPort: number,
): Promise<void> {
  const results = new Map(rows.map(({ name }) => [name, [] as Figures[]]))
  // In turns, so that a slow minute of the machine falls on all alike.
  for (let round = 0; round < runs; round++) {
    for (const row of rows)
      results.get(row.name)!.push('start' in row ? await runOnce(row, load, sessionPort) : row.measure())
  }
  const figure = (row: string, column: string): number =>
    median(results.get(row)?.map((it) => it[column]!) ?? [])
  const shown = rows.map(({ name }) => {
    const measured = Object.keys(results.get(name)![0]!).map(
      (column) => [column, figure(name, column)] as const,
    )
    const known = [...measured, ...Object.entries(compare?.(name, figure) ?? {})].filter(
      ([, it]) => !Number.isNaN(it),
    )
    return [name, Object.fromEntries(known.map(([column, value]) => [column, Number(value.toFixed(2))]))]
  })
  console.log(`\n${title}`)
  console.table(Object.fromEntries(shown))
}

/** In a new process each time, so that compiling the hot code is paid for in every run. */
async function runOnce(subject: Subject, load: Load, sessionPort: number): Promise<Figures> {
  const dir = mkdtempSync(join(tmpdir(), 'russet-bench-'))
  try {
    const running = await subject.start({ dir, sessionPort })
    return await load(running).finally(() => stop(running))
  } finally {
    rmSync(dir, { recursive: true, force: true })
  }
}
