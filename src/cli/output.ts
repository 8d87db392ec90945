// How commands print: results to standard output, and all else to standard error.
import { Console } from 'node:console'
import { codeOf } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import type { JsonOutputs } from './json-outputs.ts'

export type JsonOutput = JsonOutputs[keyof JsonOutputs]

export function print(lines: string[], stream: NodeJS.WritableStream = process.stdout): void {
  printText(lines.map((line) => `${printable(line)}\n`).join(''), stream)
}

/** The escapes of `printable` are JSON's too. */
export function printJson(value: JsonOutput): void {
  print(JSON.stringify(value, null, 2).split('\n'))
}

/** For text that is known to be safe on a terminal. */
export function printText(text: string, stream: NodeJS.WritableStream = process.stdout): void {
  if (!stream.listeners('error').includes(unlessReaderLeft)) stream.on('error', unlessReaderLeft)
  stream.write(text)
}

export function tell(message: string): void {
  print([message], process.stderr)
}

export function warn(message: string): void {
  tell(`russet: ${message}`)
}

/** For a failure that comes with a result, and so is not thrown. */
export function fail(message: string): void {
  warn(message)
  process.exitCode = 1
}

/** What a plugin or a script prints is no part of the result. */
export function divertConsole(): void {
  globalThis.console = new Console(process.stderr)
}

/** A reader such as `head` may have seen enough. Any other failure is fatal, unless the command listens for it too. */
function unlessReaderLeft(this: NodeJS.WritableStream, error: unknown): void {
  if (codeOf(error) !== 'EPIPE' && this.listenerCount('error') === 1) throw error
}
