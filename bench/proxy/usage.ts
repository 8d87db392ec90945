// What a running process uses, as Linux reports it.
import type { ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'

/** The CPU seconds, user and system, that all its threads spend while `work` runs. */
export async function cpuDuring(child: ChildProcess, work: () => Promise<unknown>): Promise<number> {
  const before = cpuSeconds(child)
  await work()
  return cpuSeconds(child) - before
}

export function residentBytes({ pid }: ChildProcess): number {
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))![1]) * 1024
}

/** Russet's heap and buffers, after a full collection. */
export async function liveBytes(child: ChildProcess): Promise<number> {
  child.send('collect')
  return (await once(child, 'message'))[0]
}

/** `stat` counts in ticks of 10 ms, and `schedstat` in nanoseconds. */
function cpuSeconds({ pid }: ChildProcess): number {
  const read = (thread: string): string => readFileSync(`/proc/${pid}/task/${thread}/schedstat`, 'utf8')
  return readdirSync(`/proc/${pid}/task`).reduce((sum, it) => sum + Number.parseInt(read(it), 10), 0) / 1e9
}
