import { isMainThread } from 'node:worker_threads'
import { RussetError } from '../codec/errors.ts'

/** Call it before users' code runs in a worker: an exit would end only that thread, and the pool wait for ever. */
export function refuseExit(): void {
  if (isMainThread) return
  process.exit = () => {
    throw new RussetError('task-failed', 'the task called process.exit')
  }
}
