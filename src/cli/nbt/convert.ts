import { statSync } from 'node:fs'
import { RussetError, UsageError } from '../../codec/errors.ts'
import { plural, printable } from '../../codec/wording.ts'
import type { NbtFile } from '../../nbt/file.ts'
import { quoteSnbt } from '../../nbt/format.ts'
import { walkTags } from '../../nbt/path.ts'
import { withTypesOf } from '../../nbt/plain.ts'
import { print, warn } from '../output.ts'
import { readSource, type SourceFlags } from './chunk.ts'
import {
  type Document,
  inPlace,
  isRegionFile,
  type Kind,
  kindOf,
  readDocument,
  refuseIfLossy,
  serializeDocument,
} from './document.ts'
import { saveFile, underWorldLock } from './save.ts'

interface Flags extends SourceFlags {
  overwrite?: boolean
  normalize?: boolean
  compact?: boolean
  plain?: boolean
  compression?: NbtFile['compression']
  endian?: NbtFile['endian']
  rootName?: string
  bedrockHeader?: number
}

export function convert(from: string, to: string, flags: Flags): void {
  const kind = outputKind(to, flags)
  const notes = underWorldLock(to, () => {
    const input = readSource(from, flags)
    if (!flags.normalize) refuseIfLossy(input, from)
    const replaces = checkOverwrite(from, to, flags)
    // Text that was made from a file and goes back over it should not change that file's format.
    const kept = replaces && kind === 'binary' && input.kind !== 'binary' ? formatOf(to) : {}
    const { file, notes } = withFlags(input.kind === 'json' ? input.file : { ...kept, ...input.file }, flags)
    if (input.kind === 'plain-json') file.tag = inPlace(to, () => withTypesOf(file.tag, kept.tag))
    saveFile(
      to,
      inPlace(to, () => serializeDocument({ kind, file, pretty: !flags.compact })),
    )
    if (input.kind === 'plain-json' && kind !== 'plain-json')
      notes.push('plain JSON has no types, so they come from the file that was replaced, or are guessed')
    return kind === 'snbt' ? [...notes, ...lostInSnbt(file)] : notes
  })
  for (const note of notes) warn(`note: ${note}`)
  print([`Wrote ${to}.`])
}

function outputKind(to: string, { plain, compression, endian, rootName, bedrockHeader }: Flags): Kind {
  const refusal = (reason: string) => new UsageError('bad-output', reason, { place: printable(to) })
  const kind = kindOf(to)
  if (isRegionFile(to) || /\.mcc$/i.test(to))
    throw refusal('chunks cannot be written this way; use russet nbt set')
  if (plain && kind !== 'json') throw refusal('--plain is for .json')
  if ((plain || kind === 'snbt') && (compression ?? endian ?? rootName ?? bedrockHeader) !== undefined) {
    throw refusal('--compression, --endian, --root-name and --bedrock-header are for binary NBT')
  }
  if (bedrockHeader !== undefined && endian === 'big') throw refusal("Bedrock's header needs --endian little")
  return plain ? 'plain-json' : kind
}

/** Whether a file will be replaced. */
function checkOverwrite(from: string, to: string, { overwrite }: Flags): boolean {
  const place = printable(to)
  const [input, output] = [from, to].map((path) => statSync(path, { bigint: true, throwIfNoEntry: false }))
  if (!output) return false
  if (input?.dev === output.dev && input.ino === output.ino) {
    throw new UsageError('same-file', 'it is the file that is being converted; give another name', { place })
  }
  if (!overwrite)
    throw new UsageError('already-exists', 'it exists; give --overwrite to replace it', { place })
  return true
}

/** Nothing, for a file that is being replaced because it is damaged. */
function formatOf(path: string): Partial<NbtFile> {
  try {
    return readDocument(path).file
  } catch (error) {
    if (error instanceof RussetError) return {}
    throw error
  }
}

function withFlags(source: Document['file'], { compression, endian, rootName, bedrockHeader }: Flags) {
  const file = { ...source }
  const notes: string[] = []
  if (bedrockHeader !== undefined) {
    Object.assign(file, { bedrockVersion: bedrockHeader, endian: 'little', compression: 'none' })
  }
  if (endian === 'big' && file.bedrockVersion !== undefined) {
    notes.push(`big-endian NBT has no place for Bedrock's header (version ${file.bedrockVersion})`)
    file.bedrockVersion = undefined
  }
  if (compression) file.compression = compression
  if (endian) file.endian = endian
  if (rootName !== undefined) file.name = rootName
  return { file, notes }
}

function lostInSnbt({ tag: root, name, endian, bedrockVersion }: Document['file']): string[] {
  let emptyLists = 0
  let nans = 0
  for (const { tag } of walkTags(root)) {
    if (tag.type === 'list' && tag.value.length === 0 && tag.elementType !== 'end') emptyLists++
    if ('nanBits' in tag) nans++
  }
  const lost = [
    name && `the root's name (${quoteSnbt(name)})`,
    name === null && 'that the root has no name',
    endian === 'little' && 'the little-endian byte order',
    bedrockVersion !== undefined && `Bedrock's header (version ${bedrockVersion})`,
    emptyLists > 0 && `the element type of ${plural(emptyLists, 'empty list')}`,
    nans > 0 && `the exact bits of ${plural(nans, 'NaN')}`,
  ].filter(Boolean)
  return lost.length > 0 ? [`SNBT does not record ${lost.join(', ')}; .json keeps everything`] : []
}
