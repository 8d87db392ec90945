import { nearest } from '../../codec/nearest.ts'
import { type Comparator, FILTERS } from './filters.ts'
import type { Query } from './query.ts'
import { Tokens } from './tokens.ts'

const MAX_DEPTH = 100

const AND = /and\b|&&/iy
const OR = /or\b|\|\|/iy
const NOT = /!|not\b/iy
const COMPARATOR = /[!<>=≠≤≥]*=|<>|=?[<>≠≤≥]|(?:!\s*|not\s+)?[a-z]+/iy
/** Up to the next operator, so that `5 minutes` and `a, b` need no quotes. */
const BARE = /(?:(?!\s(?:and|or)(?![\w:])|&&|\|\|)[^()"“„])+/iy
const SPELLINGS: Record<string, Comparator> = { '==': '=', '<>': '!=', '≠': '!=', '≤': '<=', '≥': '>=' }

/** Reads MCA Selector's query language. The files that a query names are looked for from `dir`. */
export function parseQuery(text: string, dir = '.'): Query {
  return new Parser(text, dir).whole()
}

class Parser {
  readonly #tokens: Tokens
  readonly #dir: string

  constructor(text: string, dir: string) {
    this.#tokens = new Tokens(text, 'query')
    this.#dir = dir
  }

  whole(): Query {
    const query = this.#any(0)
    if (this.#tokens.take(/\)/y)) throw this.#tokens.mistake('this closes no group')
    if (!this.#tokens.take(/$/y)) throw this.#tokens.mistake('expected AND or OR')
    return query
  }

  #any(depth: number): Query {
    return this.#joined('any', OR, () => this.#joined('all', AND, () => this.#term(depth)))
  }

  #joined(kind: 'all' | 'any', operator: RegExp, read: () => Query): Query {
    const parts = [read()]
    while (this.#tokens.take(operator)) parts.push(read())
    return parts.length === 1 ? parts[0]! : { kind, parts }
  }

  #term(depth: number): Query {
    const isNegated = this.#tokens.take(NOT) !== undefined
    if (!this.#tokens.take(/\(/y)) {
      if (isNegated) throw this.#tokens.mistake('only a group can be negated: write !( … )')
      return this.#filter()
    }
    if (depth === MAX_DEPTH) throw this.#tokens.mistake(`groups may be ${MAX_DEPTH} deep at most`)
    const group = this.#any(depth + 1)
    if (!this.#tokens.take(/\)/y)) throw this.#tokens.mistake('expected AND, OR or )')
    return isNegated ? { kind: 'not', part: group } : group
  }

  #filter(): Query {
    const name = this.#tokens.name(Object.keys(FILTERS), 'filter', 'InhabitedTime < 5s')
    const { comparators, read } = FILTERS[name]!
    const typed =
      this.#tokens
        .take(COMPARATOR)?.[0]
        .toLowerCase()
        .replace(/^(not\s+|!\s*)/, '!') ?? ''
    const comparator = comparators.find((known) => known === (SPELLINGS[typed] ?? typed))
    if (!comparator) {
      const guess = nearest(typed, comparators)
      const advice = typed.length > 3 && guess.isClose ? `; did you mean ${guess.name}?` : ''
      throw this.#tokens.mistake(`${name} takes one of ${comparators.join(' ')}${advice}`)
    }
    return this.#tokens.value(BARE, (value) => read(comparator, value, this.#dir))
  }
}
