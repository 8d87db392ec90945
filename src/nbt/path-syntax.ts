// NBT paths as the game's commands spell them.
import { RussetError } from '../codec/errors.ts'
import { quoteSnbt } from './format.ts'
import { readKey, readSnbt } from './snbt.ts'
import type { Tag } from './tags.ts'
import { TextCursor } from './text-cursor.ts'

/** Keys and indexes, each taken as it is, so that a key with a dot stays one key. */
export type PathParts = readonly (string | number)[]
/** The game's text, such as `Items[{Slot:0b}].id`, or parts. The empty path is the root. */
export type NbtPath = string | PathParts

/** A key, an index, or with neither every element. Only tags that match the pattern count. */
export interface Step {
  at?: string | number
  pattern?: Tag | undefined
}

export interface ParsedPath {
  rootPattern: Tag | undefined
  steps: Step[]
}

const BARE_KEY = /[^\s"'[\].{}]+/y
const INDEX = /-?\d+/y

/** The game's spelling of a path. */
export function formatPath(parts: PathParts): string {
  const spell = (part: string | number, index: number) => {
    if (typeof part === 'number') return `[${part}]`
    return (index === 0 ? '' : '.') + (/^[\w:+-]+$/.test(part) ? part : quoteSnbt(part))
  }
  return parts.map(spell).join('')
}

export function parsePath(path: NbtPath): ParsedPath {
  if (typeof path !== 'string') return { rootPattern: undefined, steps: path.map(stepOf) }
  const cursor = new TextCursor(path, 'bad-path')
  const rootPattern = readPattern(cursor)
  const steps: Step[] = []
  while (cursor.at < path.length) {
    if (cursor.at > 0 && path[cursor.at] !== '[' && !cursor.take(/\./y)) throw cursor.expected("'.' or '['")
    if (cursor.take(/\[/y)) steps.push(readElements(cursor))
    else steps.push({ at: readKey(cursor, BARE_KEY), pattern: readPattern(cursor) })
  }
  return { rootPattern, steps }
}

function stepOf(part: string | number): Step {
  if (typeof part === 'string' || Number.isInteger(part)) return { at: part }
  throw new RussetError('bad-path', `${part} is neither a key nor an index`)
}

function readElements(cursor: TextCursor): Step {
  const index = cursor.take(INDEX)
  const step = index ? { at: Number(index) } : { pattern: readPattern(cursor) }
  cursor.expect(']')
  return step
}

function readPattern(cursor: TextCursor): Tag | undefined {
  return cursor.text[cursor.at] === '{' ? readSnbt(cursor) : undefined
}
