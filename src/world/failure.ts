import { codeOf, messageOf } from '../codec/errors.ts'

/** An error as plain data, since its code would not survive the way back from a worker. */
export interface Failure {
  failure: { code: string; message: string }
}

export function failureOf(error: unknown): Failure {
  return { failure: { code: codeOf(error) ?? 'internal-error', message: messageOf(error) } }
}

export function orFailure<T>(work: () => T): T | Failure {
  try {
    return work()
  } catch (error) {
    return failureOf(error)
  }
}
