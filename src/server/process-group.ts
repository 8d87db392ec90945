import type { ChildProcess } from 'node:child_process'

/** Windows has no process groups; there, only the child itself can be reached. */
export const HAS_PROCESS_GROUPS = process.platform !== 'win32'

/** Signals a detached child and all that it started. Returns whether any of them was there. */
export function signalGroup(child: ChildProcess, signal: 'SIGTERM' | 'SIGKILL' | 0): boolean {
  try {
    return HAS_PROCESS_GROUPS ? process.kill(-child.pid!, signal) : child.kill(signal)
  } catch {
    return false
  }
}
