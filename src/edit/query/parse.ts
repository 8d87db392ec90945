import { messageOf, UsageError } from '../../codec/errors.ts'
import { nearest } from '../../codec/nearest.ts'
import { printable } from '../../codec/wording.ts'
import { type Comparator, FILTERS } from './filters.ts'
import type { Query } from './query.ts'

const MAX_DEPTH = 100
/** How much of a long query is shown on each side of a mistake. */
const CONTEXT = 60

const AND = /and\b|&&/iy
const OR = /or\b|\|\|/iy
const NOT = /!|not\b/iy
const NAME = /#?\w+/y
const COMPARATOR = /[!<>=≠≤≥]*=|<>|=?[<>≠≤≥]|(?:!\s*|not\s+)?[a-z]+/iy
const QUOTED = /"((?:[^"\\]|\\.)*)"|[“„]([^“”]*)[“”]/sy
/** Up to the next operator, so that `5 minutes` and `a, b` need no quotes. */
const BARE = /(?:(?!\s(?:and|or)(?![\w:])|&&|\|\|)[^()"“„])+/iy
const SPELLINGS: Record<string, Comparator> = { '==': '=', '<>': '!=', '≠': '!=', '≤': '<=', '≥': '>=' }

/** Reads MCA Selector's query language. The files that a query names are looked for from `dir`. */
export function parseQuery(text: string, dir = '.'): Query {
  return new Parser(text, dir).whole()
}

class Parser {
  readonly #text: string
  readonly #dir: string
  #at = 0
  /** Where the last token starts, or the one that was looked for. */
  #start = 0

  constructor(text: string, dir: string) {
    this.#text = text
    this.#dir = dir
  }

  whole(): Query {
    const query = this.#any(0)
    if (this.#take(/\)/y)) throw this.#mistake('this closes no group')
    if (!this.#take(/$/y)) throw this.#mistake('expected AND or OR')
    return query
  }

  #any(depth: number): Query {
    return this.#joined('any', OR, () => this.#joined('all', AND, () => this.#term(depth)))
  }

  #joined(kind: 'all' | 'any', operator: RegExp, read: () => Query): Query {
    const parts = [read()]
    while (this.#take(operator)) parts.push(read())
    return parts.length === 1 ? parts[0]! : { kind, parts }
  }

  #term(depth: number): Query {
    const isNegated = this.#take(NOT) !== undefined
    if (!this.#take(/\(/y)) {
      if (isNegated) throw this.#mistake('only a group can be negated: write !( … )')
      return this.#filter()
    }
    if (depth === MAX_DEPTH) throw this.#mistake(`groups may be ${MAX_DEPTH} deep at most`)
    const group = this.#any(depth + 1)
    if (!this.#take(/\)/y)) throw this.#mistake('expected AND, OR or )')
    return isNegated ? { kind: 'not', part: group } : group
  }

  #filter(): Query {
    const name = this.#name()
    const { comparators, read } = FILTERS[name]!
    const typed =
      this.#take(COMPARATOR)?.[0]
        .toLowerCase()
        .replace(/^(not\s+|!\s*)/, '!') ?? ''
    const comparator = comparators.find((known) => known === (SPELLINGS[typed] ?? typed))
    if (!comparator) {
      const guess = nearest(typed, comparators)
      const advice = typed.length > 3 && guess.isClose ? `; did you mean ${guess.name}?` : ''
      throw this.#mistake(`${name} takes one of ${comparators.join(' ')}${advice}`)
    }
    const value = this.#value()
    try {
      return read(comparator, value, this.#dir)
    } catch (error) {
      throw this.#mistake(messageOf(error))
    }
  }

  #name(): string {
    const typed = this.#take(NAME)?.[0]
    if (typed === undefined) throw this.#mistake('expected a filter, such as InhabitedTime < 5s')
    const names = Object.keys(FILTERS)
    const guess = nearest(typed, names)
    if (guess.edits === 0) return guess.name
    const advice = guess.isClose ? `did you mean ${guess.name}?` : `there are ${names.join(', ')}`
    throw this.#mistake(`there is no filter ${typed}; ${advice}`)
  }

  #value(): string {
    const quoted = this.#take(QUOTED)
    // Any other backslash stands for itself, as in a Windows path.
    if (quoted) return (quoted[2] ?? quoted[1]!.replace(/\\(["\\])/g, '$1')).trim()
    if (this.#take(/["“„]/y)) throw this.#mistake('this quote is never closed')
    const bare = this.#take(BARE)
    if (!bare) throw this.#mistake('expected a value')
    return bare[0].trim()
  }

  #take(token: RegExp): RegExpExecArray | undefined {
    while (/\s/.test(this.#text.charAt(this.#at))) this.#at++
    this.#start = token.lastIndex = this.#at
    const match = token.exec(this.#text) ?? undefined
    if (match) this.#at = token.lastIndex
    return match
  }

  #mistake(reason: string): UsageError {
    const shown = (from: number, to: number) =>
      printable(this.#text.slice(Math.max(from, 0), to).replace(/\s/g, ' '))
    const before = shown(this.#start - CONTEXT, this.#start)
    const line = before + shown(this.#start, this.#start + CONTEXT)
    return new UsageError('bad-query', `${printable(reason)}\n  ${line}\n  ${' '.repeat(before.length)}^`, {
      place: `query, column ${this.#start + 1}`,
    })
  }
}
