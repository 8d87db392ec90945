import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { onTestFinished } from 'vitest'
import { transcript } from './transcript.ts'

/** Starts a long-running command to type into and read from. It is stopped when the test ends. */
export function watchProcess([command, ...args], options = {}) {
  const child = spawn(command, args, options)
  const { add, end, hasEnded, output, prints } = transcript()
  const exited = once(child, 'close').then(([status, fatalSignal]) => {
    end()
    return status ?? fatalSignal
  })
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', add)
  // A detached command is signalled with all its children, as a terminal does on Ctrl+C.
  const signal = (name) => (options.detached ? process.kill(-child.pid, name) : child.kill(name))
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') console.error(output())
    if (!hasEnded()) signal('SIGTERM')
    await exited
  })

  return {
    child,
    signal,
    /** Resolves to the exit status, or the name of the fatal signal. */
    exited,
    output,
    prints,
    type: (line) => child.stdin.write(`${line}\n`),
  }
}
