import { existsSync } from 'node:fs'
import { dirname } from 'node:path'
import { messageOf, UsageError } from '../../codec/errors.ts'
import { decodeTextFile, isLegacyEncoded } from '../../codec/text-file.ts'
import { readIfPresent } from '../../region/region-folder.ts'
import { COMMA } from './flags.ts'
import { ARGUMENTS_FILE } from './recognize.ts'

interface Reading {
  args: string[]
  /** Set when the file is not Unicode, and that made a difference. */
  codePage?: string
}

/** What Windows calls "ANSI" in one country or another, and the Russian console's. */
const CODE_PAGES = [
  ...['gbk', 'big5', 'shift_jis', 'euc-kr', 'ibm866'],
  ...[1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 874].map((number) => `windows-${number}`),
]
/** A quote opens only where a value starts, so that `Bob's_world` needs none. Backslashes are plain letters. */
const QUOTED = /(?<=^|[\s,，、=])(?:["“”„＂][^"“”＂\n]*["“”＂]|['‘’][^\n]*?['‘’](?=$|[\s,，、]))/gu
const OPEN_QUOTE = /(?:^|[,，、=])["“”„＂'‘’]/u
const WORD = new RegExp(`#.*|(?:${QUOTED.source}|\\S)+`, 'gu')
/** How a line of a shell, batch or PowerShell script goes on. */
const CONTINUATION = /^[\\^`]$/

export function readArgumentsFile(): Reading {
  const bytes = readBytes()
  const reading = isLegacyEncoded(bytes) ? bestReadingOf(bytes) : { args: wordsIn(decodeTextFile(bytes)) }
  if (reading.args.length > 0) return reading
  const reason = `give --world-dirs, --server-jar or both, on the command line or in ${ARGUMENTS_FILE}`
  throw new UsageError('no-arguments', reason)
}

function readBytes(): Buffer {
  try {
    return readIfPresent(ARGUMENTS_FILE) ?? Buffer.alloc(0)
  } catch (cause) {
    throw new UsageError('bad-arguments-file', messageOf(cause), { place: ARGUMENTS_FILE, cause })
  }
}

function wordsIn(text: string): string[] {
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    const words = (line.replace(/[\u200b\ufeff]/g, '').match(WORD) ?? []).filter(
      (word) => !word.startsWith('#') && !CONTINUATION.test(word),
    )
    const unclosed = words.find((word) => OPEN_QUOTE.test(word.replace(QUOTED, '')))
    if (unclosed !== undefined) throw badLine(index, `the quote in ${unclosed.slice(0, 200)} is not closed`)
    return words.map((word) => word.replace(QUOTED, (quoted) => quoted.slice(1, -1)))
  })
}

/** A file does not say which code page it is in, but under the right one its paths lead somewhere. */
function bestReadingOf(bytes: Buffer): Reading {
  const readings = CODE_PAGES.flatMap((codePage) => readingIn(codePage, bytes) ?? [])
  if (readings.length > 0 && allAgree(readings)) return { args: readings[0]!.args }
  const found = readings.map(({ args }) => countPathsFound(args))
  const best = readings.filter((_, index) => found[index] === Math.max(...found))
  if (best.length > 0 && allAgree(best)) return best[0]!
  const lines = decodeTextFile(bytes).split('\n')
  const index = lines.findIndex((line) => wordsIn(line).some((word) => /\P{ASCII}/u.test(word)))
  const reason =
    'it is not in UTF-8, and no path in it shows which code page it is in; save the file as UTF-8'
  throw badLine(Math.max(index, 0), reason)
}

function readingIn(codePage: string, bytes: Buffer): Reading | undefined {
  try {
    // Unless it streams, Node 20 takes Windows-1252 for Latin-1, which lacks its quotes.
    return {
      codePage,
      args: wordsIn(new TextDecoder(codePage, { fatal: true }).decode(bytes, { stream: true })),
    }
  } catch {
    return undefined
  }
}

function allAgree(readings: Reading[]): boolean {
  return new Set(readings.map(({ args }) => args.join('\n'))).size === 1
}

/** The folder above counts too, as that is all there is of an output folder. */
function countPathsFound(args: string[]): number {
  const paths = args.flatMap((arg) =>
    arg
      .replace(/^-.*?=/, '')
      .replaceAll('\\', '/')
      .split(COMMA),
  )
  const parents = paths.map(dirname).filter((parent) => parent !== '.')
  return [...paths, ...parents].filter(existsSync).length
}

function badLine(index: number, reason: string): UsageError {
  return new UsageError('bad-arguments-file', reason, { place: `${ARGUMENTS_FILE}, line ${index + 1}` })
}
