// russet nbt print, get and set.
import { isDeepStrictEqual } from 'node:util'
import { codeOf, messageOf, RussetError, UsageError } from '../../codec/errors.ts'
import { plural, printable } from '../../codec/wording.ts'
import { nbt } from '../../nbt/build.ts'
import { formatJson, formatSnbt } from '../../nbt/format.ts'
import { getTags, pathError, replaceTags } from '../../nbt/path.ts'
import { parsePath } from '../../nbt/path-syntax.ts'
import { withTypesOf } from '../../nbt/plain.ts'
import { parseSnbt } from '../../nbt/snbt.ts'
import { isNumberTag, type Tag } from '../../nbt/tags.ts'
import { print, printText } from '../output.ts'
import { chunkOf, editChunk, readSource, type SourceFlags } from './chunk.ts'
import { type Document, readDocument, refuseIfLossy, serializeDocument } from './document.ts'
import { saveFile, underWorldLock } from './save.ts'

interface ShowFlags extends SourceFlags {
  json?: boolean
  compact?: boolean
  depth?: number
}

interface SetFlags extends SourceFlags {
  retype?: boolean
  dryRun?: boolean
  normalize?: boolean
}

interface Change {
  old: Tag | undefined
  tag: Tag
}

const MAX_LISTED = 20

export function show(source: string, path: string, flags: ShowFlags): void {
  asUsage('the path', () => parsePath(path))
  const tags = getTags(readSource(source, flags).file.tag, path)
  if (tags.length === 0) throw pathError('no-such-tag', 'there is no such tag', path)
  const options = { pretty: !flags.compact, depth: flags.depth }
  printText(tags.map((tag) => `${(flags.json ? formatJson : formatSnbt)(tag, options)}\n`).join(''))
}

export function set(source: string, path: string, value: string, flags: SetFlags): void {
  asUsage('the path', () => parsePath(path))
  const changes: Change[] = []
  const edit = (document: Document): boolean => {
    if (document.kind === 'plain-json') {
      throw new UsageError('plain-json', 'plain JSON has no types to keep; convert it first', {
        place: printable(source),
      })
    }
    if (!flags.normalize) refuseIfLossy(document, source)
    try {
      replaceTags(document.file.tag, path, (old) => {
        const tag = tagFor(value, flags.retype ? undefined : old)
        if (!isDeepStrictEqual(tag, old)) changes.push({ old, tag })
        return tag
      })
    } catch (cause) {
      // Anything but a path that leads nowhere is the fault of what was typed.
      if (!(cause instanceof RussetError) || cause.code === 'no-such-tag') throw cause
      throw new UsageError(cause.code, cause.reason, { place: cause.place, cause })
    }
    return changes.length > 0
  }

  const chunk = chunkOf(flags)
  if (flags.dryRun) edit(readSource(source, flags))
  else if (chunk) editChunk(source, chunk, flags, edit)
  else {
    underWorldLock(source, () => {
      const document = readDocument(source)
      if (edit(document)) saveFile(source, serializeDocument(document))
    })
  }
  print(describeChanges(path, changes, flags.dryRun))
}

/** What somebody who types a value over `old` means by it. */
function tagFor(text: string, old: Tag | undefined): Tag {
  // The shell has taken the quotes off, and a name such as 1.20 is no number.
  if (old?.type === 'string' && !/^(["']).*\1$/s.test(text)) return nbt.string(text)
  const isBareWhole = old && isNumberTag(old) && /^-?[1-9]\d*$/.test(text)
  return withTypesOf(
    asUsage('the value', () => parseSnbt(isBareWhole ? `${text}L` : text)),
    old,
  )
}

function describeChanges(path: string, changes: Change[], isDryRun = false): string[] {
  if (changes.length === 0) return [`${path} has that value already.`]
  const brief = (tag: Tag) =>
    formatSnbt(tag, { depth: tag.type === 'compound' || tag.type === 'list' ? 1 : 0 })
  const lines = changes
    .slice(0, MAX_LISTED)
    .map(({ old, tag }) => `  ${old ? brief(old) : '(new)'} -> ${brief(tag)}`)
  if (changes.length > MAX_LISTED) lines.push('  …')
  return [`${isDryRun ? 'Would set' : 'Set'} ${plural(changes.length, 'tag')} at ${path}:`, ...lines]
}

function asUsage<T>(place: string, parse: () => T): T {
  try {
    return parse()
  } catch (cause) {
    throw new UsageError(codeOf(cause) ?? 'bad-usage', messageOf(cause), { place, cause })
  }
}
