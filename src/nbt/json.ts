// JSON.parse would round longs, make 1.0 an int and move numeric keys to the front, so JSON is read here.
import { nbt } from './build.ts'
import { guessList, wholeTag } from './plain.ts'
import { MAX_DEPTH, type Tag, TOO_DEEP } from './tags.ts'
import { excerpt, TextCursor } from './text-cursor.ts'

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y
const LITERAL = /true|false|null/y
const UNESCAPED = /[^"\\]+/y
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y
const LONGEST_LONG = '-9223372036854775808'.length

/** Reads plain JSON, guessing types as `fromPlain` does, except that `1.0` is a double. Throws `bad-json`. */
export function parseJson(text: string): Tag {
  return parseDeepJson(text, MAX_DEPTH)
}

export function parseDeepJson(text: string, maxDepth: number): Tag {
  const cursor = new TextCursor(text, 'bad-json')

  function readValue(depth: number): Tag {
    const first = cursor.peek()
    const start = cursor.at
    if (first === '"') return nbt.string(readString(cursor))
    if (first !== '{' && first !== '[') return cursor.blaming(start, () => readLiteral(cursor))
    if (depth >= maxDepth) throw cursor.error(TOO_DEEP)
    cursor.at++
    const readChild = () => readValue(depth + 1)
    if (first === '{') return { type: 'compound', value: cursor.entries(() => readString(cursor), readChild) }
    const elements = cursor.items(']', readChild)
    return cursor.blaming(start, () => guessList(elements))
  }

  const tag = readValue(0)
  cursor.end()
  return tag
}

function readLiteral(cursor: TextCursor): Tag {
  const start = cursor.at
  const text = cursor.take(NUMBER) || cursor.take(LITERAL)
  if (text === '') throw cursor.expected('a value')
  if (text === 'null') throw cursor.error('NBT has no null', start)
  if (text === 'true' || text === 'false') return nbt.byte(text === 'true')
  // JavaScript spells doubles up to 10^21 as whole numbers.
  const isHugeDouble = Math.abs(Number(text)) >= 2 ** 63 && String(Number(text)) === text
  const isWhole = /^-?\d+$/.test(text) && !isHugeDouble
  if (isWhole ? text.length > LONGEST_LONG : !Number.isFinite(Number(text))) {
    throw cursor.error(`${excerpt(text)} is too large for NBT`, start)
  }
  return isWhole ? wholeTag(BigInt(text)) : nbt.double(Number(text))
}

function readString(cursor: TextCursor): string {
  const start = cursor.at
  cursor.expect('"')
  let text = cursor.take(UNESCAPED)
  while (cursor.text[cursor.at] === '\\') {
    const sequence = cursor.take(ESCAPE)
    if (sequence === '') throw cursor.badEscape()
    text += JSON.parse(`"${sequence}"`) + cursor.take(UNESCAPED)
  }
  if (cursor.text[cursor.at++] !== '"') throw cursor.error('this string is never closed', start)
  return text
}
