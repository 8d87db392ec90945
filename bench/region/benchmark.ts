import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { inflateSync } from 'node:zlib'
import type { Command } from 'commander'
import { CORPUS, describeMachine, median } from '../support/measure.ts'

type Library = typeof import('../../src/region/index.ts')
/** Returns how many bytes the file's chunks decompress to. */
type Reader = (path: string) => number

export function addRegionBenchmark(program: Command): void {
  program
    .command('region')
    .description('reading every chunk of a region on one thread, beside bare zlib')
    .option('--folder <dir>', 'region files with zlib chunks', join(CORPUS, 'worlds/bench-1.21.11/region'))
    .option('--rounds <count>', 'how often each reader runs', Number, 31)
    .action(async ({ folder, rounds }: { folder: string; rounds: number }) => {
      const { Region }: Library = await import(new URL('../../dist/region/index.js', import.meta.url).href)
      const paths = readdirSync(folder)
        .filter((name) => name.endsWith('.mca'))
        .map((name) => join(folder, name))
      compare(
        { 'bare zlib': readWithZlib, 'russet/region': (path) => readRegion(Region.open(path)) },
        paths,
        rounds,
      )
    })
}

/** In turns, so that a busy moment slows both alike. */
function compare(readers: Record<string, Reader>, paths: string[], rounds: number): void {
  const subjects = Object.entries(readers).map(([name, read]) => ({ name, read, times: [] as number[] }))
  const totals = new Set<number>()
  for (let round = 0; round < rounds; round++) {
    for (const { read, times } of round % 2 ? subjects.toReversed() : subjects) {
      const began = process.cpuUsage()
      totals.add(paths.reduce((sum, path) => sum + read(path), 0))
      const { user, system } = process.cpuUsage(began)
      times.push((user + system) / 1000)
    }
  }
  if (totals.size !== 1) throw new Error(`the readers disagree: ${[...totals].join(' and ')} bytes`)
  const mebibytes = [...totals][0]! / 2 ** 20
  console.log(`${mebibytes.toFixed(1)} MiB of NBT, the median of ${rounds} rounds; ${describeMachine()}\n`)
  console.log('| Reader | CPU time | MiB/s | Against zlib |\n| --- | --- | --- | --- |')
  for (const { name, times } of subjects) {
    const time = median(times)
    const ratio = (time / median(subjects[0]!.times)).toFixed(2)
    console.log(`| ${name} | ${time.toFixed(1)} ms | ${Math.round((mebibytes / time) * 1000)} | ${ratio}× |`)
  }
}

/** The least that reading can be: no checks, and one read for the whole file. */
function readWithZlib(path: string): number {
  const bytes = readFileSync(path)
  let total = 0
  for (let at = 0; at < Math.min(bytes.length, 4096); at += 4) {
    const start = bytes.readUIntBE(at, 3) * 4096
    if (start > 0)
      total += inflateSync(bytes.subarray(start + 5, start + 4 + bytes.readUInt32BE(start))).length
  }
  return total
}

function readRegion(region: ReturnType<Library['Region']['open']>): number {
  let total = 0
  for (const { x, z } of region) total += region.getBytes(x, z)!.length
  region.close()
  return total
}
