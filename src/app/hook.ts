import { once } from 'node:events'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { readLines } from '../server/output.ts'
import { signalGroup, spawnGroup } from '../server/process-group.ts'
import type { Log } from './log.ts'
import { inWords } from './time-words.ts'

export interface Hook {
  /** Its key in the configuration. */
  name: string
  command: readonly string[]
  dir: string
  timeout: number
  /** Milliseconds from SIGTERM to SIGKILL. */
  grace?: number
}

const GRACE = 5000

/** Runs an operator's command and logs its output. Rejects unless it ends in time with status 0. */
export async function runHook(hook: Hook, log: Log, signal: AbortSignal): Promise<void> {
  const { name, command, dir, timeout, grace = GRACE } = hook
  const failure = (reason: string): RussetError => new RussetError('hook-failed', `${name} failed: ${reason}`)
  signal.throwIfAborted()
  log.info(`Running ${name}`)
  // In a group of its own, so that what a script has started is ended with it.
  const child = spawnGroup(command, { cwd: dir, stdio: ['ignore', 'pipe', 'pipe'] })
  const outputs = [child.stdout!, child.stderr!]
  for (const output of outputs) readLines(output, (line) => log.info(`${name}: ${line}`))

  let escalation: NodeJS.Timeout | undefined
  const kill = (): void => {
    signalGroup(child, 'SIGKILL')
    // A process that has left the group may hold the pipes open for good.
    for (const output of outputs) output.destroy()
  }
  const end = (): void => {
    signalGroup(child, 'SIGTERM')
    escalation ??= setTimeout(kill, grace)
  }
  const limit = setTimeout(end, timeout)
  signal.addEventListener('abort', end)
  process.once('exit', end)
  try {
    // Not `exit`: what a script has put in the background may still be copying the world.
    await once(child, 'close')
  } catch (error) {
    const known: Record<string, string> = { ENOENT: 'was not found', EACCES: 'is not executable' }
    throw failure(`${command[0]} ${known[codeOf(error) ?? ''] ?? `cannot be run: ${messageOf(error)}`}`)
  } finally {
    clearTimeout(limit)
    clearTimeout(escalation)
    signal.removeEventListener('abort', end)
    process.off('exit', end)
    if (escalation) kill()
  }
  signal.throwIfAborted()
  if (escalation) throw failure(`it took longer than hooks.timeout, which is ${inWords(timeout)}`)
  if (child.signalCode) throw failure(`it was ended by ${child.signalCode}`)
  if (child.exitCode !== 0) throw failure(`it exited with status ${child.exitCode}`)
}
