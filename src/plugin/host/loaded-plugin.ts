import { inspect } from 'node:util'
import { RussetError } from '../../protocol/errors.ts'
import type { Plugin } from '../api/plugin.ts'
import type { Log, Service } from '../api/services.ts'
import { Pace } from '../pace.ts'
import type { Stopwatch } from '../stopwatch.ts'
import type { EventName } from './event-bus.ts'

/** A plugin as it was loaded, with its configuration checked. */
export interface PluginSource {
  readonly definition: Plugin
  readonly config: unknown
  /** Its own files, by which a stray error is traced to it. */
  readonly files: readonly string[]
  /** Those that it defines. */
  readonly services: Set<Service<unknown>>
}

/** So many failures within so many milliseconds switch a plugin off. */
const FAILURE_LIMIT = 20
const FAILURE_WINDOW = 60_000
/** Within that window. A failure at a ping or a login switches nothing off, and visitors can repeat it. */
const MAX_LOGGED_FAILURES = 50
const KEPT_ERRORS = 10
const MAX_ERROR_LENGTH = 1000

/** One run of a plugin: its state and its record. */
export class LoadedPlugin {
  readonly name: string
  readonly source: PluginSource
  readonly log: Log
  /** The events in which it has had a say, as against monitoring them. */
  readonly decides = new Set<EventName>()
  state: 'starting' | 'running' | 'off' | 'unloaded' = 'starting'
  failures = 0
  /** The last of those that were logged. */
  errors: readonly { time: Date; message: string }[] = []
  readonly loadedAt = new Date()
  readonly stopwatch: Stopwatch = { milliseconds: 0 }
  readonly #hostLog: Log
  readonly #onKeepsFailing: (why: string) => void
  readonly #logPace = new Pace(FAILURE_WINDOW)
  #recentFailures: number[] = []

  constructor(source: PluginSource, log: Log, onKeepsFailing: (why: string) => void) {
    this.name = source.definition.name
    this.source = source
    this.#hostLog = log
    this.#onKeepsFailing = onKeepsFailing
    const level = (name: keyof Log) => (message: string) => log[name](`[${this.name}] ${message}`)
    this.log = { debug: level('debug'), info: level('info'), warn: level('warn'), error: level('error') }
  }

  reportFailure(during: string, error: unknown): void {
    this.logFailure(during, error)
    const now = performance.now()
    this.#recentFailures = [...this.#recentFailures, now].slice(-FAILURE_LIMIT)
    const isTooOften =
      this.#recentFailures.length === FAILURE_LIMIT && now - this.#recentFailures[0]! < FAILURE_WINDOW
    if (isTooOften && this.state === 'running')
      this.#onKeepsFailing(`it failed ${FAILURE_LIMIT} times within a minute`)
  }

  logFailure(during: string, error: unknown): void {
    this.failures++
    const count = this.#logPace.count(this)
    if (count === MAX_LOGGED_FAILURES + 1)
      this.#hostLog.error(
        `The plugin ${this.name} keeps failing; the rest of this minute's failures are left out`,
      )
    if (count > MAX_LOGGED_FAILURES) return
    const failure = `${during}: ${describeFailure(error, this.source.files)}`
    const kept = { time: new Date(), message: `Failed in ${failure.slice(0, MAX_ERROR_LENGTH)}` }
    this.errors = [...this.errors, kept].slice(-KEPT_ERRORS)
    this.#hostLog.error(`The plugin ${this.name} failed in ${failure}`)
  }
}

/** On one line, with the innermost place in `files`. Anything can be thrown, not only errors. */
export function describeFailure(error: unknown, files: readonly string[]): string {
  if (!(error instanceof Error))
    return typeof error === 'string' ? error : inspect(error, { breakLength: Infinity })
  const place = placeIn(error, files)
  const what = error instanceof RussetError || error.name === 'Error' ? error.message : String(error)
  return place ? `${what} (${place.file}:${place.line})` : what
}

export function placeIn(
  error: unknown,
  files: readonly string[],
): { file: string; line: string } | undefined {
  if (!(error instanceof Error)) return undefined
  const frames =
    String(error.stack)
      .replaceAll('\\', '/')
      .match(/^\s+at .*/gm) ?? []
  for (const frame of frames) {
    const file = files.find((path) => frame.includes(`${path.replaceAll('\\', '/')}:`))
    if (file) return { file, line: /:(\d+):\d+\)?$/.exec(frame)?.[1] ?? '1' }
  }
  return undefined
}
