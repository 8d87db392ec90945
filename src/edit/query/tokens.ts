import { messageOf, UsageError } from '../../codec/errors.ts'
import { nearest } from '../../codec/nearest.ts'
import { printable } from '../../codec/wording.ts'

/** How much of a long text is shown on each side of a mistake. */
const CONTEXT = 60
const NAME = /#?\w+/y
const QUOTED = /"((?:[^"\\]|\\.)*)"|[“„]([^“”]*)[“”]/sy

/** Reads a query or a list of fields piece by piece, and puts a caret under each mistake. */
export class Tokens {
  readonly #text: string
  readonly #language: 'query' | 'fields'
  #at = 0
  /** Where the last token starts, or the one that was looked for. */
  #start = 0

  constructor(text: string, language: 'query' | 'fields') {
    this.#text = text
    this.#language = language
  }

  /** Moves over white space, and then over what a sticky pattern matches. */
  take(token: RegExp): RegExpExecArray | undefined {
    while (/\s/.test(this.#text.charAt(this.#at))) this.#at++
    this.#start = token.lastIndex = this.#at
    const match = token.exec(this.#text) ?? undefined
    if (match) this.#at = token.lastIndex
    return match
  }

  /** One of `names`, whatever its case. */
  name(names: string[], noun: string, example: string): string {
    const typed = this.take(NAME)?.[0]
    if (typed === undefined) throw this.mistake(`expected a ${noun}, such as ${example}`)
    const guess = nearest(typed, names)
    if (guess.edits === 0) return guess.name
    const advice = guess.isClose ? `did you mean ${guess.name}?` : `there are ${names.join(', ')}`
    throw this.mistake(`there is no ${noun} ${typed}; ${advice}`)
  }

  /** What `read` makes of a value in quotes, or of one that matches `bare`. It throws what is wrong. */
  value<T>(bare: RegExp, read: (text: string) => T): T {
    const text = this.#valueText(bare).trim()
    try {
      return read(text)
    } catch (error) {
      throw this.mistake(messageOf(error))
    }
  }

  mistake(reason: string): UsageError {
    const shown = (from: number, to: number) =>
      printable(this.#text.slice(Math.max(from, 0), to).replace(/\s/g, ' '))
    const before = shown(this.#start - CONTEXT, this.#start)
    const line = before + shown(this.#start, this.#start + CONTEXT)
    const message = `${printable(reason)}\n  ${line}\n  ${' '.repeat(before.length)}^`
    return new UsageError(`bad-${this.#language}`, message, {
      place: `${this.#language}, column ${this.#start + 1}`,
    })
  }

  #valueText(bare: RegExp): string {
    const quoted = this.take(QUOTED)
    // Any other backslash stands for itself, as in a Windows path.
    if (quoted) return quoted[2] ?? quoted[1]!.replace(/\\(["\\])/g, '$1')
    if (this.take(/["“„]/y)) throw this.mistake('this quote is never closed')
    const match = this.take(bare)
    if (!match) throw this.mistake('expected a value')
    return match[0]
  }
}
