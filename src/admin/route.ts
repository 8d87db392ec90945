// What a group of routes gives the server. The server does the rest: guards, input, logging and errors.
import { z } from 'zod'
import { codeOf, messageOf, RussetError, UsageError } from '../codec/errors.ts'
import type { ApiError } from './contract.ts'

export interface RouteGroup {
  routes: Route[]
  topics?: Topic[]
}

export interface Route<Input = unknown> {
  /** A POST is an action, and is logged with its input. */
  method: 'GET' | 'POST'
  path: string
  /** For the query of a GET, and the JSON body of a POST. A missing body counts as `{}`. */
  input?: z.ZodType<Input>
  maxBodyBytes?: number
  /** For probes: needs no token, and answers under any host name. */
  isOpen?: boolean
  /** Returns a `Response`, or anything else to be sent as JSON. `signal` aborts when the client has gone. */
  handle(input: Input, signal: AbortSignal): unknown
}

/** Something that a WebSocket can subscribe to. */
export interface Topic<Input = unknown> {
  name: string
  /** For the keys of the message besides `type` and `topic`. */
  input?: z.ZodType<Input>
  isLogged?: boolean
  /** Returns what ends the subscription, and throws to refuse it. */
  subscribe(input: Input, subscriber: Subscriber): () => void
}

export interface Subscriber {
  /** Whether earlier messages are still on their way. Whoever falls far behind is disconnected. */
  readonly isBehind: boolean
  send<Message extends { type: string }>(message: Message): void
  /** Ends the subscription, and tells the client why. */
  end(reason: RussetError): void
}

/** These two only infer the type of the input. */
export const route = <Input>(definition: Route<Input>): Route => definition
export const topic = <Input>(definition: Topic<Input>): Topic => definition

/** A failure with a status of its own. Otherwise a `UsageError` is 400, and any other `RussetError` 409. */
export class HttpError extends RussetError {
  readonly status: number

  constructor(status: number, code: string, reason: string) {
    super(code, reason)
    this.status = status
  }
}

/** Unknown keys are refused by default: a misspelt delay must not mean "now". */
export function checkInput(schema: z.ZodType | undefined, input: unknown): unknown {
  const result = (schema ?? z.strictObject({})).safeParse(input)
  if (result.success) return result.data
  const { path, message } = result.error.issues[0]!
  throw new UsageError('bad-input', path.length > 0 ? `${z.core.toDotPath(path)}: ${message}` : message)
}

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text)
  } catch {
    throw new UsageError('bad-json', 'expected JSON')
  }
}

export function describeError(error: unknown): ApiError & { status: number } {
  const expected = error instanceof UsageError ? 400 : error instanceof RussetError ? 409 : 500
  return {
    status: error instanceof HttpError ? error.status : expected,
    error: { code: codeOf(error) ?? 'internal-error', message: messageOf(error) },
  }
}
