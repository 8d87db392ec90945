import { lstatSync, rmSync, statSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import { RussetError, UsageError } from '../codec/errors.ts'
import { realPathOf } from '../codec/real-path.ts'
import { decodeTextFile, isLegacyEncoded } from '../codec/text-file.ts'
import { readIfPresent } from '../region/region-folder.ts'
import type { Area } from './chunk-summary.ts'
import { makeFolder, writeDurably } from './durable-files.ts'
import {
  bukkitIdOf,
  type Dimension,
  END,
  familyOf,
  firstWorldOf,
  isBukkitWorld,
  NETHER,
  OVERWORLD,
  type World,
} from './layout.ts'
import { stateFolderOf } from './undo-history.ts'

const PROTECTED_FILE = 'chunks.protected'

const LINE = /^ *(\*|[+-]?\d+) *(?:~ *(\*|[+-]?\d+) *)?, *(\*|[+-]?\d+) *(?:~ *(\*|[+-]?\d+) *)?$/
/** What Chinese, Japanese and Korean keyboards type, in the code pages that Windows saves them in. */
const LEGACY_CODE_PAGES = ['gbk', 'shift_jis', 'big5', 'euc-kr']

/** What a plugin protects. The dimension is an id, or the name of a world's folder. */
export interface NamedArea {
  dimension: string
  area: Area
}

/** To clients, Bukkit calls the world in the folder `Creative` `minecraft:creative`. */
export function isCalled(key: string, name: string): boolean {
  return refersTo(key, name) || key === name.toLowerCase() || key === bukkitIdOf(name)
}

/** A misspelt name must not cost a dimension its protection. `known` has the ids and folder names that exist. */
export function refuseStrayAreas(areas: NamedArea[], known: string[]): void {
  const stray = areas.find(({ dimension }) => !known.some((name) => isCalled(dimension, name)))
  if (!stray) return
  const reason = `chunks are to be protected in ${JSON.stringify(stray.dimension)}, but the dimensions are ${known.join(', ')}`
  throw new UsageError('no-dimension', reason)
}

export function refersTo(key: string, name: string): boolean {
  return key === name || `minecraft:${key}` === name
}

export function readProtectedAreas(world: World, dimension: Dimension): Area[] {
  return protectedFilesOf(world, dimension).flatMap((path) => {
    const bytes = readIfPresent(path)
    if (bytes) return areasByLine(bytes, path).flat()
    if (!lstatSync(path, { throwIfNoEntry: false })) return []
    throw new RussetError('unreadable-file', 'it is a link to a file that is missing', { place: path })
  })
}

/** Every path at which a file counts for this dimension. The first is where a new one belongs. */
export function protectedFilesOf(world: World, dimension: Dimension): string[] {
  // Bukkit's Nether and End are one folder down from what people take for the world.
  const isAllOfWorld =
    world.dimensions.length === 1 && dimension.dir !== world.root && isBukkitWorld(world.root)
  const folders = [dimension.dir, ...(isAllOfWorld ? [world.root] : []), ...formerFoldersOf(world, dimension)]
  // Notepad adds the extension, and Explorer hides it.
  return folders.flatMap((dir) => [join(dir, PROTECTED_FILE), join(dir, `${PROTECTED_FILE}.txt`)])
}

/**
 * Paper's upgrade to 26.1 moves the chunks of every other world into the first, and deletes all else in their
 * folders. So what is protected is copied to the first world's state folder, and counts there from then on.
 */
export function copyAheadOfUpgrade(world: World, dimension: Dimension): void {
  const first = isBukkitWorld(world.root) && world.dimensions.length === 1 ? firstWorldOf(world) : undefined
  if (first === undefined || realPathOf(first) === world.root) return
  const id = familyOf(world) === first ? dimension.id : bukkitIdOf(world.name)
  const path = join(copyFolderOf(realPathOf(first), id), PROTECTED_FILE)
  const text = readProtectedAreas(world, dimension)
    .map((area) => `${lineFor(area)}\n`)
    .join('')
  if (text === (readIfPresent(path)?.toString() ?? '')) return
  rmSync(path, { force: true })
  if (text === '') return
  makeFolder(dirname(path), statSync(first))
  writeDurably(path, [Buffer.from(text)], statSync(first))
}

function copyFolderOf(root: string, id: string): string {
  return join(stateFolderOf({ root }), 'protected', id.replace('minecraft:', ''))
}

export function lineFor({ minX, minZ, maxX, maxZ }: Area): string {
  const end = (chunk: number) => (Number.isFinite(chunk) ? BigInt(chunk) : '*')
  return `${end(minX)}~${end(maxX)},${end(minZ)}~${end(maxZ)}`
}

/** The upgrade to 26.1 moves a dimension's chunks, and the game knows nothing of this file. */
function formerFoldersOf({ root, parent, name }: World, { id, dir }: Dimension): string[] {
  if (!dirname(dir).endsWith(join(sep, 'dimensions', 'minecraft'))) return []
  const copy = copyFolderOf(root, id)
  if (id === NETHER) return [copy, join(root, 'DIM-1'), join(parent, `${name}_nether`, 'DIM-1')]
  if (id === END) return [copy, join(root, 'DIM1'), join(parent, `${name}_the_end`, 'DIM1')]
  return id === OVERWORLD ? [root] : [copy]
}

export function areasByLine(bytes: Buffer, path: string): Area[][] {
  const isLegacy = isLegacyEncoded(bytes)
  return decodeTextFile(bytes)
    .split('\n')
    .map((line, index) => {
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
