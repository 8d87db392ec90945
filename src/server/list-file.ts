import { readFileSync, statSync } from 'node:fs'
import { type ParseError, parse } from 'jsonc-parser'
import { z } from 'zod'
import { codeOf, messageOf } from '../codec/errors.ts'
import { decodeMostlyUtf8 } from '../codec/text-file.ts'

/** One of the JSON lists that the server rewrites at each change, such as `ops.json`. */
export class ListFile<Entry> {
  readonly #file: string
  readonly #schema: z.ZodType<(Entry | undefined)[]>
  readonly #onUnreadable: (file: string, reason: string) => void
  #stamp = ''

  /** Like the server, this passes over an entry that does not fit. */
  constructor(file: string, entry: z.ZodType<Entry>, onUnreadable: (file: string, reason: string) => void) {
    this.#file = file
    this.#schema = z.array(entry.optional().catch(undefined))
    this.#onUnreadable = onUnreadable
  }

  /** Undefined if the file is as it was last time, or cannot be read: either way the last entries stand. */
  readIfChanged(): Entry[] | undefined {
    const stamp = stampOf(this.#file)
    if (stamp === this.#stamp) return undefined
    this.#stamp = stamp
    try {
      const json = decodeMostlyUtf8(readFileSync(this.#file))
      return json.trim() === ''
        ? []
        : this.#schema.parse(parseLeniently(json)).filter((it) => it !== undefined)
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return []
      this.#onUnreadable(this.#file, error instanceof z.ZodError ? 'it is not a list' : messageOf(error))
      return undefined
    }
  }
}

/** The server's own reader puts up with comments, and keeps the entries before a last comma. */
function parseLeniently(json: string): unknown {
  const errors: ParseError[] = []
  const value = parse(json, errors, { allowTrailingComma: true })
  if (errors.length === 0) return value
  throw new Error(`line ${json.slice(0, errors[0]!.offset).split('\n').length} is not JSON`)
}

/** Differs whenever the file has been written, replaced or removed. */
export function stampOf(file: string): string {
  try {
    const stats = statSync(file, { throwIfNoEntry: false })
    return stats ? `${stats.ino} ${stats.size} ${stats.ctimeMs}` : 'absent'
  } catch (error) {
    return messageOf(error)
  }
}
