import { RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'

export interface Problem {
  /** After an error the game refuses or ignores something. A warning depends on its version or surroundings. */
  severity: 'error' | 'warning'
  code: string
  /** A file in the pack, with its line and column where they are known. */
  place: string
  message: string
}

export function error(code: string, place: string, message: string): Problem {
  return { severity: 'error', code, place: printable(place), message: printable(message) }
}

export function warning(code: string, place: string, message: string): Problem {
  return { ...error(code, place, message), severity: 'warning' }
}

/** The problems that a check yields, and the one that stops it. */
export function* caught(check: () => Iterable<Problem>, as = error): Generator<Problem> {
  try {
    yield* check()
  } catch (failure) {
    if (!(failure instanceof RussetError)) throw failure
    yield as(failure.code, failure.place ?? '', failure.reason)
  }
}
