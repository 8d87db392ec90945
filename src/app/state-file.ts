import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { z } from 'zod'
import { codeOf, messageOf } from '../codec/errors.ts'
import { renamePatiently } from '../codec/held-files.ts'

// Loose, so that what a later Russet adds survives a run of this one.
const stateSchema = z.looseObject({
  version: z.literal(1),
  /** When the last successful peel began. */
  lastPeel: z.iso.datetime().optional(),
  /** True from a start of the server until it has stopped in good order. */
  unsaved: z.boolean().optional(),
  /** The server's processes while there are any, and the Russet that started them. */
  running: z
    .object({
      dir: z.string(),
      group: z.int().min(2),
      run: z.string(),
      russet: z.object({ pid: z.int(), birth: z.string().optional() }),
    })
    .optional(),
  /** The last private port, and what `server-port` was before Paper first overwrote it with one. */
  ports: z.object({ private: z.int(), original: z.int() }).optional(),
  /** Decides each address's loopback alias. With another key, banned aliases stand for nobody. */
  aliasKey: z.string().optional(),
})
type State = z.output<typeof stateSchema>

/** What Russet remembers from one run to the next. Losing it never keeps the server from running. */
export class StateFile {
  readonly #dir: string
  readonly #file: string
  readonly #warn: (message: string) => void
  #state: State
  #isUnreadable = false

  constructor(stateDir: string, warn: (message: string) => void) {
    this.#dir = stateDir
    this.#file = join(stateDir, 'state.json')
    this.#warn = warn
    this.#state = this.#read()
  }

  get current(): Readonly<State> {
    return this.#state
  }

  /** The port that the operator gave the server, if `server-port` says `written`. */
  originalPort(written: number): number {
    const { ports } = this.#state
    return ports?.private === written ? ports.original : written
  }

  update(changes: Partial<State>): void {
    this.#state = { ...this.#state, ...changes }
    try {
      mkdirSync(this.#dir, { recursive: true })
      // It may still hold the key that bans of aliases rest on.
      if (this.#isUnreadable && existsSync(this.#file))
        renamePatiently(this.#file, `${this.#file}.unreadable`)
      this.#isUnreadable = false
      writeFileSync(`${this.#file}.tmp`, `${JSON.stringify(this.#state, null, 2)}\n`, { flush: true })
      renamePatiently(`${this.#file}.tmp`, this.#file)
    } catch (error) {
      this.#warn(`${this.#file} cannot be written: ${messageOf(error)}`)
    }
  }

  #read(): State {
    try {
      return stateSchema.parse(JSON.parse(readFileSync(this.#file, 'utf8')))
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return { version: 1 }
      this.#isUnreadable = true
      this.#warn(
        `${this.#file} is unreadable or from a newer Russet; it will be kept as state.json.unreadable`,
      )
      return { version: 1, unsaved: true }
    }
  }
}
