import type { Log } from '../app/log.ts'
import type { ConsoleLine } from './contract.ts'

const MAX_LINES = 1000
const MAX_LINE_LENGTH = 4096
const LEVELS = ['debug', 'info', 'warn', 'error'] as const

/** The last lines of the console: the server's, Russet's and those typed. */
export class ConsoleBacklog {
  /** A ring, by id. */
  readonly #lines: (Omit<ConsoleLine, 'time'> & { time: number })[] = []
  #lastId = 0

  add(source: ConsoleLine['source'], level: ConsoleLine['level'], whole: string): void {
    const id = ++this.#lastId
    const text = whole.length > MAX_LINE_LENGTH ? `${whole.slice(0, MAX_LINE_LENGTH)}…` : whole
    this.#lines[id % MAX_LINES] = { id, time: Date.now(), source, level, text }
  }

  /** As many as are left of the lines after that one. */
  after(id: number): ConsoleLine[] {
    const first = Math.max(id, this.#lastId - MAX_LINES) + 1
    return Array.from({ length: this.#lastId - first + 1 }, (_, index) => {
      const line = this.#lines[(first + index) % MAX_LINES]!
      return { ...line, time: new Date(line.time).toISOString() }
    })
  }

  /** Returns a log that writes to `log`, and from `least` upwards to the backlog as well. */
  overhear(log: Log, least: keyof Log): Log {
    const both = { ...log }
    for (const level of LEVELS.slice(LEVELS.indexOf(least))) {
      both[level] = (message) => {
        log[level](message)
        this.add('russet', level, message)
      }
    }
    return both
  }
}
