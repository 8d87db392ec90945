// What Linux tells of processes. Other systems have no /proc, and there nothing is found.
import { existsSync, readdirSync, readFileSync } from 'node:fs'

export const HAS_PROCESS_TABLE = existsSync('/proc/self/stat')

/** In the environment of a server and of all that it starts, with a value that no other run has. */
export const RUN_VARIABLE = '_RUSSET_RUN'

/** Unlike its id, this never comes to mean another process. Undefined once the process has ended. */
export function birthOf(pid: number): string | undefined {
  const stat = statOf(pid)
  return stat && `${read('sys/kernel/random/boot_id').trim()}/${stat.startTime}`
}

export function membersOf(group: number): number[] {
  if (!HAS_PROCESS_TABLE) return []
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => pid > 0 && statOf(pid)?.group === group)
}

export function belongsToRun(pid: number, run: string): boolean {
  return read(`${pid}/environ`).split('\0').includes(`${RUN_VARIABLE}=${run}`)
}

function statOf(pid: number): { group: number; startTime: string } | undefined {
  const stat = read(`${pid}/stat`)
  // The fields follow the program's name, which may hold anything.
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ')
  const isZombie = fields[0] === 'Z' && Number(fields[17]) <= 1
  return stat === '' || isZombie ? undefined : { group: Number(fields[2]), startTime: fields[19]! }
}

function read(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1')
  } catch {
    return ''
  }
}
