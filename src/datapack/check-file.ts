// What can be wrong inside one file.
import { isUtf8 } from 'node:buffer'
import { decodeTextFile, isLegacyEncoded } from '../codec/text-file.ts'
import { decode, idOfEntry, type TagFile } from './contents.ts'
import type { FormatRange } from './formats.ts'
import { parseJson } from './json.ts'
import { type DataFile, fullId, ID_RULE } from './names.ts'
import { caught, error, type Problem, warning } from './problem.ts'

/** The snapshot of 1.21.6 from which all JSON is read strictly. */
const FIRST_STRICT_FORMAT = 75

/** `known` has `<kind> <id>` for each resource of the pack, and each namespace that has a function. */
export function* checkContents(
  { kind, path }: DataFile,
  bytes: Buffer,
  formats: FormatRange,
  known: Set<string>,
): Generator<Problem> {
  const value = decode(kind, bytes, path)
  if (kind === 'function') yield* checkFunction(value as string, bytes, path)
  else if (kind !== 'structure') yield* checkJsonText(bytes, path, formats)
  else if (bytes[0] !== 0x1f) yield error('bad-nbt', path, 'a structure must be compressed with gzip')
  if (kind.startsWith('tags/')) yield* checkTag(value as TagFile, kind, path, known)
}

/** For JSON that Russet can read, but the game may not. */
export function* checkJsonText(bytes: Buffer, path: string, { max }: FormatRange): Generator<Problem> {
  yield* checkEncoding(bytes, path)
  const parseStrictly = () => {
    parseJson(decodeTextFile(bytes), path, { allowComments: false })
    return []
  }
  yield* caught(parseStrictly, max[0] >= FIRST_STRICT_FORMAT ? error : warning)
}

function* checkEncoding(bytes: Buffer, path: string): Generator<Problem> {
  if (isLegacyEncoded(bytes)) {
    yield warning('bad-encoding', path, 'it is not UTF-8, so its letters beyond ASCII are lost')
  } else if (!isUtf8(bytes) || bytes.includes(0)) {
    yield error('bad-encoding', path, 'it is UTF-16; save it as UTF-8')
  }
}

function* checkFunction(text: string, bytes: Buffer, path: string): Generator<Problem> {
  yield* checkEncoding(bytes, path)
  if (bytes.toString('utf8', 0, 3) === '\uFEFF') {
    const message = 'the game takes its byte-order mark for a command; save it as UTF-8 without one'
    yield error('bad-encoding', `${path}:1`, message)
  }
  const lines = text.split('\n').map((line) => line.trim())
  for (const [index, line] of lines.entries()) {
    if (!line.startsWith('/') || lines[index - 1]?.endsWith('\\')) continue
    const message = line.startsWith('//') ? 'a comment starts with #' : 'a command may not start with /'
    yield error('bad-command', `${path}:${index + 1}`, message)
  }
}

function* checkTag({ values }: TagFile, kind: string, path: string, known: Set<string>): Generator<Problem> {
  for (const entry of values) {
    const name = idOfEntry(entry)
    const id = fullId(name.replace(/^#/, ''))
    if (id === undefined) yield error('bad-id', path, `"${name}" is not valid: ${ID_RULE}`)
    else if (kind === 'tags/function' && (typeof entry === 'string' || entry.required !== false)) {
      const isTag = name.startsWith('#')
      if (known.has(`${isTag ? kind : 'function'} ${id}`)) continue
      const message = `${name} is not in this pack; unless another has it, the whole tag is dropped`
      // Packs call on each other, mostly through tags and in each other's namespaces.
      yield (!isTag && known.has(id.split(':')[0]!) ? error : warning)('missing-function', path, message)
    }
  }
}
