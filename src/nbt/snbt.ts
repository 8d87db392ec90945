// Reads SNBT, the game's text form of tags, with the syntax of 1.21.5.
import { nbt } from './build.ts'
import { elementFromSnbt, numberFromSnbt } from './snbt-number.ts'
import { badTag, ELEMENT_TYPES, isNumberTag, MAX_DEPTH, type Tag, TOO_DEEP } from './tags.ts'
import { excerpt, TextCursor } from './text-cursor.ts'
import { codePointNamed } from './unicode-names.ts'

const WORD = /[\w.+-]+/y
const ARRAY_START = /\s*[BIL]\s*;/y
const ARRAY_TYPES = { B: 'byteArray', I: 'intArray', L: 'longArray' } as const
const UP_TO_BRACKET = /[^\]]*/y
const PLAIN_ELEMENTS = {
  byteArray: /^ ?-?(?:0|[1-9]\d{0,2})[bB]$/,
  intArray: /^ ?-?(?:0|[1-9]\d{0,9})$/,
  longArray: /^ ?-?(?:0|[1-9]\d{0,18})L$/,
}
const UNESCAPED = { '"': /[^"\\]+/y, "'": /[^'\\]+/y }
const ESCAPE = /\\(?:[bstnfr\\'"]|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|N\{[-a-zA-Z\d ]+\})/y
const ESCAPED: Record<string, string> = { b: '\b', s: ' ', t: '\t', n: '\n', f: '\f', r: '\r' }
const UUID = /^([\da-f]{1,8})-([\da-f]{1,4})-([\da-f]{1,4})-([\da-f]{1,4})-([\da-f]{1,12})$/i
const UUID_WIDTHS = [8, 4, 4, 4, 12]

/** Throws `bad-snbt`, with the line and column as its place. */
export function parseSnbt(text: string): Tag {
  const cursor = new TextCursor(text, 'bad-snbt')
  const tag = readSnbt(cursor)
  cursor.end()
  return tag
}

export function readSnbt(cursor: TextCursor, depth = 0): Tag {
  const first = cursor.peek()
  if (first === '"' || first === "'") return nbt.string(readQuoted(cursor, first))
  if (first !== '{' && first !== '[') return readWord(cursor, depth)
  const start = cursor.at++
  const prefix = first === '[' && cursor.take(ARRAY_START).trim()[0]
  if (prefix) return readArray(cursor, ARRAY_TYPES[prefix as keyof typeof ARRAY_TYPES])
  if (depth >= MAX_DEPTH) throw cursor.error(TOO_DEEP, start)
  const readChild = () => readSnbt(cursor, depth + 1)
  if (first === '[') return nbt.list(cursor.items(']', readChild))
  return { type: 'compound', value: cursor.entries(() => readKey(cursor, WORD), readChild) }
}

/** A name in quotes, or one that matches `bare`. */
export function readKey(cursor: TextCursor, bare: RegExp): string {
  const first = cursor.text[cursor.at]
  if (first === '"' || first === "'") return readQuoted(cursor, first)
  const key = cursor.take(bare)
  if (key === '') throw cursor.expected('a key')
  return key
}

function readArray(cursor: TextCursor, type: keyof typeof ELEMENT_TYPES): Tag {
  const plain = readPlainArray(cursor, type)
  if (plain) return plain
  const readElement = () => {
    const start = cursor.at
    const word = cursor.take(WORD)
    if (word === '') throw cursor.expected('a whole number')
    return cursor.blaming(start, () => elementFromSnbt(word, ELEMENT_TYPES[type]))
  }
  return nbt[type](cursor.items(']', readElement))
}

/** Arrays are most of a chunk, and nearly always spelt as they are printed. Undefined for any other spelling. */
function readPlainArray(cursor: TextCursor, type: keyof typeof ELEMENT_TYPES): Tag | undefined {
  const start = cursor.at
  const words = cursor.take(UP_TO_BRACKET).split(',')
  const pattern = PLAIN_ELEMENTS[type]
  if (words.every((word) => pattern.test(word)) && cursor.accept(']')) {
    if (type === 'longArray') {
      const longs = words.map((word) => BigInt(word.slice(0, -1)))
      const value = new BigInt64Array(longs)
      if (longs.every((long, index) => long === value[index])) return { type, value }
    } else {
      const numbers = words.map((word) => Number.parseInt(word, 10))
      const value = type === 'byteArray' ? new Int8Array(numbers) : new Int32Array(numbers)
      if (numbers.every((number, index) => number === value[index])) return { type, value } as Tag
    }
  }
  cursor.at = start
  return undefined
}

function readWord(cursor: TextCursor, depth: number): Tag {
  const start = cursor.at
  const word = cursor.take(WORD)
  if (word === '') throw cursor.expected('a value')
  const number = cursor.blaming(start, () => numberFromSnbt(word))
  if (number) return number
  if (cursor.accept('(')) {
    if (depth >= MAX_DEPTH) throw cursor.error(TOO_DEEP, start)
    const args = cursor.items(')', () => readSnbt(cursor, depth + 1))
    return cursor.blaming(start, () => operate(word, args))
  }
  return /^(true|false)$/i.test(word) ? nbt.byte(word.toLowerCase() === 'true') : nbt.string(word)
}

function operate(name: string, [argument, ...others]: Tag[]): Tag {
  if (name !== 'bool' && name !== 'uuid') throw badTag(`there is no operation ${excerpt(name)}`)
  if (!argument || others.length > 0) throw badTag(`${name}() takes one argument`)
  if (name === 'bool') {
    if (!isNumberTag(argument)) throw badTag('bool() takes a number, true or false')
    return nbt.byte(Number(argument.value) !== 0)
  }
  const groups = argument.type === 'string' && UUID.exec(argument.value)?.slice(1)
  if (!groups) throw badTag('uuid() takes a UUID with its hyphens')
  const hex = groups.map((group, index) => group.padStart(UUID_WIDTHS[index]!, '0')).join('')
  return nbt.intArray(hex.match(/.{8}/g)!.map((part) => Number.parseInt(part, 16) | 0))
}

function readQuoted(cursor: TextCursor, quote: '"' | "'"): string {
  const start = cursor.at++
  let text = cursor.take(UNESCAPED[quote])
  while (cursor.text[cursor.at] === '\\') text += readEscape(cursor) + cursor.take(UNESCAPED[quote])
  if (cursor.text[cursor.at++] !== quote) throw cursor.error('this string is never closed', start)
  return text
}

function readEscape(cursor: TextCursor): string {
  const start = cursor.at
  const sequence = cursor.take(ESCAPE)
  if (sequence === '') throw cursor.badEscape()
  if (sequence.length === 2) return ESCAPED[sequence[1]!] ?? sequence[1]!
  const codePoint =
    sequence[1] === 'N' ? codePointNamed(sequence.slice(3, -1)) : Number.parseInt(sequence.slice(2), 16)
  if (codePoint === undefined || codePoint > 0x10ffff)
    throw cursor.error(`${excerpt(sequence)} is not a character`, start)
  return String.fromCodePoint(codePoint)
}
