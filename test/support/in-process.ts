// The command and the peel without a process or threads of their own, which take far longer to start than to work.
import { fileURLToPath } from 'node:url'
import { vi } from 'vitest'
import { peel } from '../../src/peel/peel.ts'
import * as pool from '../../src/world/workers.ts'
import { THIS_THREAD } from './faults.ts'

const MAIN = fileURLToPath(new URL('../../src/cli/main.ts', import.meta.url))
let runs = 0

/** Takes one folder, or paths as `peel` does. */
export function peelHere(paths, options = {}) {
  return peel(typeof paths === 'string' ? { dirs: [paths] } : paths, { workers: THIS_THREAD, ...options })
}

/** Like `russet`, for commands whose tasks `THIS_THREAD` knows. Only one may run at a time. */
export async function russetHere(args, { cwd = process.cwd() } = {}) {
  const restore = rememberProcess()
  const printed = { stdout: '', stderr: '' }
  const intervals = vi.spyOn(globalThis, 'setInterval')
  const spies = [
    intervals,
    vi.spyOn(pool, 'RegionWorkers').mockImplementation(NoWorkers),
    ...Object.keys(printed).map((name) =>
      vi.spyOn(process[name], 'write').mockImplementation((text) => {
        printed[name] += text
        return true
      }),
    ),
  ]
  try {
    process.chdir(cwd)
    process.argv = [process.execPath, MAIN, ...args]
    // Under a new name, since a module runs only once.
    await import(/* @vite-ignore */ `${MAIN}?run=${runs++}`)
    return { status: process.exitCode ?? 0, ...printed }
  } finally {
    // One of them would end this process.
    for (const { value } of intervals.mock.results) clearInterval(value)
    for (const spy of spies) spy.mockRestore()
    restore()
  }
}

class NoWorkers {
  each = THIS_THREAD.each
  close = async () => {}
}

/** Returns what takes back all that a command leaves to the end of its process. */
function rememberProcess() {
  const [cwd, { argv, exitCode }, { console }] = [process.cwd(), process, globalThis]
  const listeners = () =>
    [process, process.stdout, process.stderr].flatMap((emitter) =>
      emitter.eventNames().flatMap((name) => emitter.listeners(name).map((call) => [emitter, name, call])),
    )
  const before = new Set(listeners().map(([, , call]) => call))
  return () => {
    process.chdir(cwd)
    Object.assign(process, { argv, exitCode })
    globalThis.console = console
    for (const [emitter, name, call] of listeners()) if (!before.has(call)) emitter.off(name, call)
  }
}
