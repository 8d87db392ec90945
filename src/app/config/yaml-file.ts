import { readFileSync } from 'node:fs'
import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml'
import { codeOf, messageOf, UsageError } from '../../codec/errors.ts'
import { decodeMostlyUtf8, isLegacyEncoded } from '../../codec/text-file.ts'

/** A configuration file that can say on which line each of its keys stands. */
export class YamlFile {
  readonly contents: unknown
  /** A file does not say which code page it is in, so its letters beyond ASCII may be misread. */
  readonly isLegacyEncoded: boolean
  readonly #file: string
  readonly #lines = new LineCounter()
  readonly #document: Document

  constructor(file: string) {
    this.#file = file
    const bytes = read(file)
    this.isLegacyEncoded = isLegacyEncoded(bytes)
    // Text copied from a web page is often indented with no-break spaces.
    const text = decodeMostlyUtf8(bytes).replace(/^[ \u00a0]+|(?<=:)\u00a0/gm, (spaces) =>
      ' '.repeat(spaces.length),
    )
    this.#document = parseDocument(text, { lineCounter: this.#lines, prettyErrors: false, logLevel: 'error' })
    this.#checkSyntax(text)
    const { contents } = this.#document
    for (const { key, value } of isMap(contents) ? contents.items : []) keepListsAsWritten(String(key), value)
    try {
      this.contents = this.#document.toJS() ?? {}
    } catch (cause) {
      throw new UsageError('bad-config', messageOf(cause), { place: file, cause })
    }
  }

  /** The file and the line of a key, or of the nearest section above it that is written out. */
  placeOf(path: PropertyKey[]): string {
    let node: unknown = this.#document.contents
    let offset = 0
    for (const step of path) {
      const pair = isMap(node)
        ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step)
        : undefined
      node = isSeq(node) ? node.items[Number(step)] : pair?.value
      const mark = pair?.key ?? node
      if (isNode(mark)) offset = mark.range?.[0] ?? offset
    }
    return this.#placeAt(offset)
  }

  #checkSyntax(text: string): void {
    const refuse = (offset: number, problem: string): never => {
      const line = text.split('\n')[this.#lines.linePos(offset).line - 1]!.trim()
      throw new UsageError('bad-config', `${problem}: ${line.slice(0, 100)}`, {
        place: this.#placeAt(offset),
      })
    }
    visit(this.#document, {
      Alias: (_, alias) => {
        if (!alias.resolve(this.#document)) refuse(alias.range![0], 'a value that starts with * needs quotes')
      },
      // YAML drops the mark as a tag, which would turn a negated query into its opposite.
      Scalar: (_, { tag, range }) => {
        if (tag?.startsWith('!')) refuse(range![0], 'a value that starts with ! needs quotes')
      },
    })
    const [error] = this.#document.errors
    if (error) refuse(error.pos[0], SYNTAX_ADVICE[error.code] ?? `not valid YAML (${error.message})`)
  }

  #placeAt(offset: number): string {
    return `${this.#file}:${this.#lines.linePos(offset).line || 1}`
  }
}

/** Russet's own lists hold words, of which YAML would make `1.20` into 1.2 and `007` into 7. */
export function keepListsAsWritten(key: string, node: unknown): void {
  if (key === 'plugins' || !isNode(node)) return
  visit(node, {
    Scalar(place, scalar) {
      const { value, source } = scalar
      if (typeof place === 'number' && typeof value === 'number' && String(value) !== source)
        scalar.value = source
    },
  })
}

const SYNTAX_ADVICE: Record<string, string> = {
  TAB_AS_INDENT: 'indent with spaces, not tabs',
  DUPLICATE_KEY: 'this key is set twice',
  BAD_DQ_ESCAPE: 'a value with backslashes needs single quotes',
  MULTIPLE_DOCS: 'expected one YAML document',
}

function read(file: string): Buffer {
  try {
    return readFileSync(file)
  } catch (cause) {
    const reason = codeOf(cause) === 'ENOENT' ? 'no such file; `russet init` writes one' : messageOf(cause)
    throw new UsageError('config-unreadable', reason, { place: file, cause })
  }
}
