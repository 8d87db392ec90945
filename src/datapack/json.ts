import { randomUUID } from 'node:crypto'
import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser'
import { RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'

/** A whole number that a `number` would round, such as a seed, is a `bigint`. */
export type Json = null | boolean | number | bigint | string | Json[] | JsonObject
export interface JsonObject {
  [key: string]: Json | undefined
}

export function isObject(value: Json | undefined): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

/** Errors name the line and column. Older versions of the game put up with comments in some files. */
export function parseJson(text: string, path: string, { allowComments = true } = {}): Json {
  const errors: ParseError[] = []
  try {
    const tree = parseTree(text, errors, { disallowComments: !allowComments })
    if (tree && errors.length === 0) return valueOfNode(tree, text)
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause
    throw new RussetError('bad-json', 'the JSON is nested too deeply', { place: printable(path), cause })
  }
  const { error, offset } = errors[0]!
  const lines = text.slice(0, offset).split('\n')
  const words = printParseErrorCode(error).replace(/\B[A-Z]/g, ' $&')
  throw new RussetError('bad-json', `this is not JSON: ${words.toLowerCase()}`, {
    place: `${printable(path)}:${lines.length}:${lines.at(-1)!.length + 1}`,
  })
}

export function formatJson(value: Json): string {
  // JSON.stringify cannot write a bigint, so each travels as a marked string.
  const mark = randomUUID()
  const marked = (key: string, item: unknown) => {
    if (typeof item === 'number' && !Number.isFinite(item)) {
      throw new RussetError('bad-value', `JSON cannot hold ${item}`, { place: printable(key) })
    }
    return typeof item === 'bigint' ? `${mark}${item}` : item
  }
  return `${JSON.stringify(value, marked, 2).replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1')}\n`
}

function valueOfNode({ type, value, offset, length, children = [] }: Node, text: string): Json {
  if (type === 'array') return children.map((child) => valueOfNode(child, text))
  if (type === 'object') {
    const pairs = children.map(({ children: pair }) => pair!.map((part) => valueOfNode(part, text)))
    return Object.fromEntries(pairs)
  }
  const source = text.slice(offset, offset + length)
  return type === 'number' && !Number.isSafeInteger(value) && /^-?\d+$/.test(source) ? BigInt(source) : value
}
