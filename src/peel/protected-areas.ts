import { dirname, join, sep } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { decodeTextFile, isLegacyEncoded } from '../codec/text-file.ts'
import { readIfPresent } from '../region/region-folder.ts'
import type { Area } from '../world/chunk-summary.ts'
import { type Dimension, END, NETHER, OVERWORLD } from '../world/layout.ts'

const PROTECTED_FILE = 'chunks.protected'

const LINE = /^ *(\*|[+-]?\d+) *(?:~ *(\*|[+-]?\d+) *)?, *(\*|[+-]?\d+) *(?:~ *(\*|[+-]?\d+) *)?$/
/** What Chinese, Japanese and Korean keyboards type, in the code pages that Windows saves them in. */
const LEGACY_CODE_PAGES = ['gbk', 'shift_jis', 'big5', 'euc-kr']

export function readProtectedAreas(dimension: Dimension): Area[] {
  const files = [dimension.dir, ...formerFoldersOf(dimension)].map((dir) => join(dir, PROTECTED_FILE))
  // Notepad adds the extension, and Explorer hides it.
  return files
    .flatMap((path) => [path, `${path}.txt`])
    .flatMap((path) => {
      const bytes = readIfPresent(path)
      return bytes ? parseProtectedAreas(bytes, path) : []
    })
}

/** The upgrade to 26.1 moves a dimension's chunks, and the game knows nothing of this file. */
function formerFoldersOf({ id, dir }: Dimension): string[] {
  if (!dirname(dir).endsWith(join(sep, 'dimensions', 'minecraft'))) return []
  const root = join(dir, '..', '..', '..')
  if (id === NETHER) return [join(root, 'DIM-1'), join(`${root}_nether`, 'DIM-1')]
  if (id === END) return [join(root, 'DIM1'), join(`${root}_the_end`, 'DIM1')]
  return id === OVERWORLD ? [root] : []
}

function parseProtectedAreas(bytes: Buffer, path: string): Area[] {
  const isLegacy = isLegacyEncoded(bytes)
  return decodeTextFile(bytes)
    .split('\n')
    .flatMap((line, index) => {
      const readings = isLegacy ? [line, ...LEGACY_CODE_PAGES.map((page) => reread(line, page))] : [line]
      const areas = readings.map(parseLine).find((result) => result !== undefined)
      if (areas) return areas
      const reason = `expected chunk coordinates such as 3,-7 or -10~10,0~*, not ${JSON.stringify(line.slice(0, 200))}`
      throw new RussetError('bad-protected-line', reason, { place: `${path}, line ${index + 1}` })
    })
}

/** No area for a blank line or a comment, and undefined for a bad line. */
function parseLine(line: string): Area[] | undefined {
  const plain = line
    .replace(/[〜∼˜‾]/g, '~')
    .normalize('NFKC')
    // Word processors make dashes of minus signs. The last two are those of Windows-1252.
    .replace(/[\u2010-\u2015\u2212\x96\x97]/g, '-')
    .replace(/、/g, ',')
    .replace(/#.*/s, '')
    .replace(/[\s\u200b]+/g, ' ')
  if (plain.trim() === '') return []
  const [, fromX, toX, fromZ, toZ] = LINE.exec(plain) ?? []
  if (fromX === undefined || fromZ === undefined) return undefined
  const [minX, maxX] = rangeOf(fromX, toX ?? fromX)
  const [minZ, maxZ] = rangeOf(fromZ, toZ ?? fromZ)
  return [{ minX, minZ, maxX, maxZ }]
}

function rangeOf(from: string, to: string): [number, number] {
  const a = from === '*' ? -Infinity : Number(from)
  const b = to === '*' ? Infinity : Number(to)
  return [Math.min(a, b), Math.max(a, b)]
}

function reread(latin1: string, codePage: string): string {
  try {
    return new TextDecoder(codePage).decode(Buffer.from(latin1, 'latin1'))
  } catch {
    // A build of Node without this code page.
    return latin1
  }
}
