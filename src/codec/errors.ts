export interface ErrorDetails {
  /** Where it went wrong, as the user would look for it: a file and line, a chunk, a packet. */
  place?: string
  cause?: unknown
}

/** An expected failure. Programs may rely on `code`; the message is for people and starts with the place. */
export class RussetError extends Error {
  override readonly name: string = 'RussetError'
  readonly code: string
  /** The message without the place. */
  readonly reason: string
  readonly place: string | undefined

  constructor(code: string, reason: string, { place, cause }: ErrorDetails = {}) {
    super(place === undefined ? reason : `${place}: ${reason}`, cause === undefined ? {} : { cause })
    this.code = code
    this.reason = reason
    this.place = place
  }
}

/** A mistake in what the user asked for, on the command line or in the configuration. */
export class UsageError extends RussetError {
  override readonly name: string = 'UsageError'
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error)
}

/** The code of a RussetError, or of a system error such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  const code = error instanceof Error && 'code' in error ? error.code : undefined
  return typeof code === 'string' ? code : undefined
}
