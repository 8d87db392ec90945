import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { fileURLToPath } from 'node:url'

export const RUSSET = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))
export const CORPUS =
  process.env.RUSSET_CORPUS ?? fileURLToPath(new URL('../../../shared/corpus', import.meta.url))

export interface Measurement {
  seconds: number
  /** The peak resident size. Zero where there is no `/proc`. */
  megabytes: number
}

/** Runs a program from its start to its exit, which must be a success. */
export async function measure([program, ...args]: string[], cwd: string): Promise<Measurement> {
  const began = performance.now()
  const child = spawn(program!, args, { cwd, stdio: ['ignore', 'ignore', 'pipe'], timeout: 1_800_000 })
  let errors = ''
  let megabytes = 0
  child.stderr.on('data', (text) => {
    errors = (errors + text).slice(-2000)
  })
  const watch = setInterval(() => {
    megabytes = Math.max(megabytes, peakMegabytesOf(child.pid!))
  }, 20)
  const [status] = await once(child, 'exit').finally(() => clearInterval(watch))
  if (status !== 0) throw new Error(`${program} ended with status ${status}:\n${errors}`)
  return { seconds: (performance.now() - began) / 1000, megabytes }
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!
}

export function describeMachine(): string {
  return `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}`
}

function peakMegabytesOf(pid: number): number {
  try {
    return (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] ?? 0) * 1024) / 1e6
  } catch {
    return 0
  }
}
