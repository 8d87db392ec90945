import { codeOf, RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'

const MAX_QUOTED = 24

/** A place in a text, for the parsers of SNBT, JSON and paths. Its errors have a line and a column. */
export class TextCursor {
  readonly text: string
  at = 0
  readonly #errorCode: string

  constructor(text: string, errorCode: string) {
    this.text = text
    this.#errorCode = errorCode
  }

  /** The next character that is not white space, which it moves up to; empty at the end. */
  peek(): string {
    for (; this.at < this.text.length; this.at++) {
      const code = this.text.charCodeAt(this.at)
      if (code > 32 && code < 127) break
      if (code !== 32 && !/\s/.test(this.text[this.at]!)) break
    }
    return this.text[this.at] ?? ''
  }

  accept(char: string): boolean {
    if (this.peek() !== char) return false
    this.at++
    return true
  }

  expect(char: string): void {
    if (!this.accept(char)) throw this.expected(`'${char}'`)
  }

  /** Moves over what a sticky pattern matches right here; empty if it does not. */
  take(pattern: RegExp): string {
    const start = this.at
    pattern.lastIndex = start
    if (pattern.test(this.text)) this.at = pattern.lastIndex
    return this.text.slice(start, this.at)
  }

  /** Reads items with commas between them, and the closing character. One comma may trail. */
  items<T>(close: string, readItem: () => T): T[] {
    const items: T[] = []
    while (!this.accept(close)) {
      items.push(readItem())
      if (!this.accept(',') && this.peek() !== close) throw this.expected(`',' or '${close}'`)
    }
    return items
  }

  /** Reads `key: value` pairs and the closing brace. A repeated key is refused, since a value would be lost. */
  entries<T>(readKey: () => string, readValue: () => T): Map<string, T> {
    const entries = new Map<string, T>()
    this.items('}', () => {
      const start = this.at
      const key = readKey()
      if (entries.has(key)) throw this.error(`the key ${excerpt(key)} is there twice`, start)
      this.expect(':')
      entries.set(key, readValue())
    })
    return entries
  }

  /** Blames the text at `start` if `make` finds that a value does not fit. */
  blaming<T>(start: number, make: () => T): T {
    try {
      return make()
    } catch (error) {
      throw codeOf(error) === 'bad-tag' ? this.error((error as RussetError).reason, start) : error
    }
  }

  end(): void {
    if (this.peek() !== '') throw this.expected('the end')
  }

  expected(what: string): RussetError {
    const [found] = this.text.slice(this.at, this.at + 2)
    return this.error(`expected ${what}, but found ${found === undefined ? 'the end' : excerpt(found)}`)
  }

  badEscape(): RussetError {
    return this.error(`${excerpt(this.text.slice(this.at, this.at + 2))} starts no valid escape`)
  }

  error(reason: string, at = this.at): RussetError {
    const lines = this.text.slice(0, at).split(/\r\n|\r|\n/)
    const place = `line ${lines.length}, column ${lines.at(-1)!.length + 1}`
    return new RussetError(this.#errorCode, reason, { place })
  }
}

export function excerpt(text: string): string {
  return `'${printable(text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}…` : text)}'`
}
