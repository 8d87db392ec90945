import { type ChildProcess, type SpawnOptions, spawnSync } from 'node:child_process'
import spawn from 'cross-spawn'
import { HAS_PROCESS_TABLE, membersOf } from './process-table.ts'

/** Windows has no process groups; there, a child's own children can be reached only while it runs. */
export const HAS_PROCESS_GROUPS = process.platform !== 'win32'

const TASKKILL_TIMEOUT = 10_000

/**
 * Starts a program out of reach of Ctrl-C: in a group of its own, or on Windows with a hidden console of its
 * own. Unlike Node's `spawn`, this also runs `.bat` and `.cmd` files.
 */
export function spawnGroup([program, ...args]: readonly string[], options: SpawnOptions): ChildProcess {
  return spawn(program!, args, { ...options, detached: HAS_PROCESS_GROUPS, windowsHide: true })
}

/** Zombies do not count where they can be told apart: in a container, nobody may be there to reap them. */
export function isGroupAlive(child: ChildProcess): boolean {
  return signalGroup(child, 0) && (!HAS_PROCESS_TABLE || membersOf(child.pid!).length > 0)
}

/** Signals a detached child and all that it started. Returns whether any of them was there. */
export function signalGroup(child: ChildProcess, signal: 'SIGTERM' | 'SIGKILL' | 0): boolean {
  try {
    return HAS_PROCESS_GROUPS ? process.kill(-child.pid!, signal) : signalTree(child, signal)
  } catch {
    return false
  }
}

/** Ending only a script would leave its Java running, with the world open. */
function signalTree(child: ChildProcess, signal: 'SIGTERM' | 'SIGKILL' | 0): boolean {
  // Its id may have passed to a stranger.
  if (child.pid === undefined || child.exitCode !== null || child.signalCode !== null) return false
  if (signal === 0) return true
  const options = { windowsHide: true, timeout: TASKKILL_TIMEOUT }
  const { status } = spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'], options)
  return status === 0 || child.kill(signal)
}
