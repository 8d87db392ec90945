// `russet run` without a process of its own, which takes a second to start. Tests of signals, of the exit status,
// of the admin API and of errors that nothing catches need the real one, from russet-run.ts.
import { join } from 'node:path'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { onTestFinished } from 'vitest'
import { loadConfig } from '../../src/app/config/load.ts'
import { openLog } from '../../src/app/log.ts'
import { Wrapper } from '../../src/app/wrapper.ts'
import { UsageError } from '../../src/codec/errors.ts'
import { transcript } from './transcript.ts'

/** Russet listens for these once it has plugins, and would hide the errors of later tests. */
const STRAYS = ['uncaughtException', 'unhandledRejection']

/** Takes the place of `runIn`, but has no `child` and no `signal`. */
export function runInProcess(dir) {
  const { add, end, hasEnded, output, prints } = transcript()
  // As through a pipe, a test hears a line only when Russet has done the step that printed it.
  const write = (text) => setImmediate(add, text)
  const { config, warnings } = loadConfig(join(dir, 'russet.yml'), {})
  const log = openLog(config, { writable: true, writableLength: 0, write })
  for (const warning of warnings) log.warn(warning)
  const listeners = STRAYS.flatMap((event) => process.listeners(event))
  const wrapper = new Wrapper(config, log, (line) => write(`${line}\n`))

  async function run() {
    try {
      await wrapper.run()
      return 0
    } catch (error) {
      for (const line of error.message.split('\n')) log.error(line)
      return error instanceof UsageError ? 2 : 1
    } finally {
      await log.close()
      await nextTurn()
      end()
    }
  }
  const exited = run()
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail') console.error(output())
    if (!hasEnded()) wrapper.shutDown()
    await exited
    for (const event of STRAYS)
      for (const added of process.listeners(event)) if (!listeners.includes(added)) process.off(event, added)
  })
  return { exited, output, prints, type: (line) => void wrapper.type(line) }
}

export async function readyInProcess(dir) {
  const russet = runInProcess(dir)
  await russet.prints('The server is ready')
  return russet
}
