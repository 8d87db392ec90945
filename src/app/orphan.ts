import { existsSync, realpathSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf, RussetError } from '../codec/errors.ts'
import { belongsToRun, birthOf, membersOf } from '../server/process-table.ts'
import type { Log } from './log.ts'
import type { StateFile } from './state-file.ts'

const POLL_INTERVAL = 100

/** Ends the server that a killed Russet has left in this folder, and resolves when it is gone. */
export async function clearOrphan(
  { dir, stopTimeout }: { dir: string; stopTimeout: number },
  state: StateFile,
  log: Log,
  signal: AbortSignal,
): Promise<void> {
  const { running } = state.current
  // A copy of a folder brings along the record of the original's server.
  if (!existsSync(dir) || running?.dir !== realpathSync(dir)) return
  const { group, run, russet } = running
  if (russet.birth !== undefined && birthOf(russet.pid) === russet.birth) {
    const reason = `another Russet (process ${russet.pid}) is running this server; stop it first`
    throw new RussetError('already-running', reason, { place: dir })
  }
  // The group's id may have passed to strangers, but they cannot have this run in their environment.
  if (!membersOf(group).some((pid) => belongsToRun(pid, run))) return
  for (const name of ['SIGTERM', 'SIGKILL']) {
    log.warn(`The server of an earlier Russet is still running (process group ${group}): sending ${name}`)
    try {
      process.kill(-group, name)
    } catch (error) {
      if (codeOf(error) !== 'ESRCH') throw error
    }
    if (await emptiesWithin(group, stopTimeout, signal)) return
  }
  const reason = `the server of an earlier Russet (process group ${group}) will not end; end it, or reboot`
  throw new RussetError('orphan-alive', reason, { place: dir })
}

async function emptiesWithin(group: number, timeout: number, signal: AbortSignal): Promise<boolean> {
  const deadline = performance.now() + timeout
  while (membersOf(group).length > 0) {
    if (performance.now() > deadline) return false
    await sleep(POLL_INTERVAL, undefined, { signal })
  }
  return true
}
