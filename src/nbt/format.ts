// Prints tags as SNBT or as plain JSON. Neither holds a control character, so both are safe on a terminal.
import { printable } from '../codec/wording.ts'
import { elementsOf } from './build.ts'
import {
  badTag,
  ELEMENT_TYPES,
  isArrayTag,
  isNumberTag,
  MAX_DEPTH,
  type NumberTag,
  type Tag,
  TOO_DEEP,
} from './tags.ts'

export interface FormatOptions {
  /** Indented over several lines, instead of on one line with no spaces. */
  pretty?: boolean | undefined
}

export interface SnbtOptions extends FormatOptions {
  /** What lies deeper than this is shown as `...`, which cannot be read back. */
  depth?: number | undefined
}

interface Dialect {
  key(name: string): string
  string(text: string): string
  number(type: NumberTag['type'], value: number | bigint): string
  hasTypes: boolean
}

const SUFFIXES = { byte: 'b', short: 's', int: '', long: 'L', float: 'f', double: 'd' }

const SNBT: Dialect = {
  key: (name) => (/^[\w.+-]+$/.test(name) ? name : quoteSnbt(name)),
  string: quoteSnbt,
  number: (type, value) => digitsOf(type, value) + SUFFIXES[type],
  hasTypes: true,
}

const JSON_DIALECT: Dialect = {
  key: quoteJson,
  string: quoteJson,
  number: (type, value) => (Number.isFinite(Number(value)) ? digitsOf(type, value) : `"${value}"`),
  hasTypes: false,
}

export function formatSnbt(tag: Tag, options: SnbtOptions = {}): string {
  return format(tag, SNBT, options, MAX_DEPTH)
}

/** Values without their types. Longs keep all their digits; NaN and the infinities become strings. */
export function formatJson(tag: Tag, options: FormatOptions = {}): string {
  return formatDeepJson(tag, options, MAX_DEPTH)
}

export function formatDeepJson(tag: Tag, { pretty }: FormatOptions, maxDepth: number): string {
  return format(tag, JSON_DIALECT, { pretty }, maxDepth)
}

export function quoteSnbt(text: string): string {
  const json = quoteJson(text)
  if (!text.includes('"') || text.includes("'")) return json
  return `'${json.slice(1, -1).replaceAll('\\"', '"')}'`
}

/** Every escape that this makes is one of SNBT's too. */
function quoteJson(text: string): string {
  return printable(JSON.stringify(text))
}

function format(
  root: Tag,
  dialect: Dialect,
  { pretty, depth: shownDepth }: SnbtOptions,
  maxDepth: number,
): string {
  const space = pretty ? ' ' : ''

  function print(tag: Tag, depth: number): string {
    if (tag.type === 'string') return dialect.string(tag.value)
    if (isNumberTag(tag)) return dialect.number(tag.type, tag.value)
    const isEmpty = (tag.type === 'compound' ? tag.value.size : tag.value.length) === 0
    const prefix =
      isArrayTag(tag) && dialect.hasTypes ? `${tag.type[0]!.toUpperCase()};${isEmpty ? '' : space}` : ''
    const inside = isEmpty
      ? ''
      : depth >= (shownDepth ?? Number.POSITIVE_INFINITY)
        ? '...'
        : contents(tag, depth)
    return tag.type === 'compound' ? `{${inside}}` : `[${prefix}${inside}]`
  }

  function contents(tag: Exclude<Tag, NumberTag | { type: 'string' }>, depth: number): string {
    if (isArrayTag(tag)) {
      const suffix = dialect.hasTypes ? SUFFIXES[ELEMENT_TYPES[tag.type]] : ''
      return tag.value.join(`${suffix},${space}`) + suffix
    }
    if (depth >= maxDepth) throw badTag(TOO_DEEP)
    const items =
      tag.type === 'list'
        ? elementsOf(tag).map((element) => print(element, depth + 1))
        : Array.from(tag.value, ([name, child]) => `${dialect.key(name)}:${space}${print(child, depth + 1)}`)
    if (!pretty || (tag.type === 'list' && tag.value.every(isNumberTag))) return items.join(`,${space}`)
    const newLine = `\n${'  '.repeat(depth)}`
    return `${newLine}  ${items.join(`,${newLine}  `)}${newLine}`
  }

  return print(root, 0)
}

function digitsOf(type: NumberTag['type'], value: number | bigint): string {
  if (typeof value === 'bigint' || (type !== 'float' && type !== 'double')) return String(value)
  if (Object.is(value, -0)) return '-0.0'
  const digits = String(type === 'float' ? shortestFloat(value) : value)
  return /^-?\d+$/.test(digits) ? `${digits}.0` : digits
}

/** 0.1 rather than 0.10000000149011612. */
function shortestFloat(value: number): number {
  for (let precision = 1; precision <= 9; precision++) {
    const candidate = Number(value.toPrecision(precision))
    if (Math.fround(candidate) === Math.fround(value)) return candidate
  }
  return value
}
