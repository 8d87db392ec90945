import type { ChildProcess } from 'node:child_process'
import { HAS_PROCESS_TABLE, membersOf } from './process-table.ts'

/** Windows has no process groups; there, only the child itself can be reached. */
export const HAS_PROCESS_GROUPS = process.platform !== 'win32'

/** Zombies do not count where they can be told apart: in a container, nobody may be there to reap them. */
export function isGroupAlive(child: ChildProcess): boolean {
  return signalGroup(child, 0) && (!HAS_PROCESS_TABLE || membersOf(child.pid!).length > 0)
}

/** Signals a detached child and all that it started. Returns whether any of them was there. */
export function signalGroup(child: ChildProcess, signal: 'SIGTERM' | 'SIGKILL' | 0): boolean {
  try {
    return HAS_PROCESS_GROUPS ? process.kill(-child.pid!, signal) : child.kill(signal)
  } catch {
    return false
  }
}
