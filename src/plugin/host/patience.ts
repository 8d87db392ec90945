import { RussetError } from '../../protocol/errors.ts'

/** How long `setup`, `onStart` and each `onDispose` may take, in milliseconds. */
export const SETUP_TIMEOUT = 30_000
export const DISPOSE_TIMEOUT = 5000
/** Node runs a longer timer at once. */
const LONGEST_TIMER = 2 ** 31 - 1

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function'
}

export function checkDelay(milliseconds: number): number {
  if (milliseconds <= LONGEST_TIMER) return Math.max(milliseconds, 0)
  throw new RussetError('bad-delay', `expected milliseconds that make at most 24 days, not ${milliseconds}`)
}

/** Settles as `result` does, or rejects when the time is up. */
export async function within(milliseconds: number, result: unknown): Promise<void> {
  if (!isThenable(result)) return
  let timer: NodeJS.Timeout | undefined
  const timeUp = new Promise((_, reject) => {
    timer = setTimeout(() => {
      reject(new RussetError('plugin-timeout', `it did not finish within ${milliseconds / 1000} s`))
    }, milliseconds)
  })
  try {
    await Promise.race([result, timeUp])
  } finally {
    clearTimeout(timer)
  }
}
