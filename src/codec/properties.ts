import { isUtf8 } from 'node:buffer'
import { asBuffer } from './byte-reader.ts'
import { RussetError } from './errors.ts'
import { decodeTextFile } from './text-file.ts'

const ENTRY = /^((?:\\.|[^\\=: \t\f])*)[ \t\f]*[=:]?[ \t\f]*(.*)$/s
const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' }

/**
 * Reads a file such as `server.properties` by the rules of `java.util.Properties`: the last of two equal keys
 * wins, and a value keeps its trailing spaces.
 */
export function parseProperties(bytes: Uint8Array): Map<string, string> {
  return entriesOf(decodeTextFile(bytes))
}

/**
 * What a server gets from the file, which may be less than was meant: to Java a byte-order mark is part of the
 * first key, and UTF-16 is gibberish.
 */
export function parsePropertiesAsServer(bytes: Uint8Array): Map<string, string> {
  const file = asBuffer(bytes).toString(isUtf8(bytes) ? 'utf8' : 'latin1')
  return entriesOf(file.replace(/\r\n?/g, '\n'))
}

function entriesOf(file: string): Map<string, string> {
  const properties = new Map<string, string>()
  for (const { text, line } of logicalLines(file)) {
    const [, key, value] = ENTRY.exec(text)!
    properties.set(unescaped(key!, line), unescaped(value!, line))
  }
  return properties
}

/** Skips comments, and joins each line that ends in an odd number of backslashes to the next. */
function* logicalLines(file: string): Generator<{ text: string; line: number }> {
  let text = ''
  let line = 0
  for (const [index, indented] of `${file}\n`.split('\n').entries()) {
    const part = indented.replace(/^[ \t\f]+/, '')
    if (text === '') {
      if (part === '' || part[0] === '#' || part[0] === '!') continue
      line = index + 1
    }
    if (part.replaceAll('\\\\', '').endsWith('\\')) {
      text += part.slice(0, -1)
    } else {
      yield { text: text + part, line }
      text = ''
    }
  }
}

function unescaped(text: string, line: number): string {
  return text.replace(/\\(u[0-9a-fA-F]{4}|.)/gs, (_, code: string) => {
    if (code === 'u') {
      throw new RussetError(
        'bad-properties',
        'expected four hexadecimal digits after \\u (write a plain backslash as \\\\)',
        { place: `line ${line}` },
      )
    }
    return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code)
  })
}
