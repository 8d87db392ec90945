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
  const other = otherRussetIn(dir, state)
  if (other !== undefined) {
    const reason = `another Russet (process ${other}) is running this server; stop it first`
    throw new RussetError('already-running', reason, { place: dir })
  }
  const running = recordedIn(dir, state)
  if (!running) return
  const { group, run } = running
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

/** The process id of a Russet that is running the server in this folder. Only Linux tells. */
export function otherRussetIn(dir: string, state: StateFile): number | undefined {
  const russet = recordedIn(dir, state)?.russet
  return russet?.birth !== undefined && birthOf(russet.pid) === russet.birth ? russet.pid : undefined
}

function recordedIn(dir: string, { current: { running } }: StateFile): StateFile['current']['running'] {
  // A copy of a folder brings along the record of the original's server.
  return existsSync(dir) && running?.dir === realpathSync(dir) ? running : undefined
}

async function emptiesWithin(group: number, timeout: number, signal: AbortSignal): Promise<boolean> {
  const deadline = performance.now() + timeout
  while (membersOf(group).length > 0) {
    if (performance.now() > deadline) return false
    await sleep(POLL_INTERVAL, undefined, { signal })
  }
  return true
}
