// On Windows a file cannot be renamed, replaced or removed while a virus scanner or an indexer has it open.
import { renameSync, rmSync } from 'node:fs'
import { codeOf } from './errors.ts'

const HELD = ['EPERM', 'EBUSY', 'EACCES']
/** Milliseconds before each further attempt. */
const PAUSES = [10, 20, 50, 100, 200, 400, 800, 1400]

export function renamePatiently(from: string, to: string): void {
  patiently(() => renameSync(from, to))
}

/** A file that is not there is no failure. */
export function removePatiently(path: string): void {
  patiently(() => rmSync(path, { force: true }))
}

function patiently(change: () => void): void {
  for (const pause of process.platform === 'win32' ? PAUSES : []) {
    try {
      change()
      return
    } catch (error) {
      if (!HELD.includes(codeOf(error) ?? '')) throw error
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause)
    }
  }
  change()
}
