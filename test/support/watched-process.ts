import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { onTestFinished } from 'vitest'

/** Starts a long-running command to type into and read from. It is stopped when the test ends. */
export function watchProcess([command, ...args], options = {}) {
  const child = spawn(command, args, options)
  let output = ''
  let read = 0
  let hasEnded = false
  const exited = once(child, 'close').then(([status, fatalSignal]) => {
    hasEnded = true
    child.emit('progress')
    return status ?? fatalSignal
  })
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text
      child.emit('progress')
    })
  }
  // A detached command is signalled with all its children, as a terminal does on Ctrl+C.
  const signal = (name) => (options.detached ? process.kill(-child.pid, name) : child.kill(name))
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') console.error(output)
    if (!hasEnded) signal('SIGTERM')
    await exited
  })

  return {
    child,
    signal,
    /** Resolves to the exit status, or the name of the fatal signal. */
    exited,
    output: () => output,
    type: (line) => child.stdin.write(`${line}\n`),
    /** Waits for `pattern` to be printed after whatever was last waited for, and gives the match. */
    async prints(pattern) {
      for (;;) {
        const match = output.slice(read).match(pattern)
        if (match) {
          read += match.index + match[0].length
          return match
        }
        if (hasEnded) throw new Error(`The process ended without printing ${pattern}`)
        await once(child, 'progress')
      }
    },
  }
}
