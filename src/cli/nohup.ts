import { closeSync, openSync } from 'node:fs'
import { isatty } from 'node:tty'

/**
 * Java survives a logout under `nohup`, but Node undoes that at its start. What still shows is a process that
 * belongs to a terminal and has none of its streams on it. Returns whether hang-ups are now ignored.
 */
export function honourNohup(): boolean {
  if ([0, 1, 2].some(isatty) || !hasTerminal()) return false
  process.on('SIGHUP', () => {})
  return true
}

function hasTerminal(): boolean {
  try {
    closeSync(openSync('/dev/tty', 'r'))
    return true
  } catch {
    return false
  }
}
