// Which release reads which data pack format.
import { UsageError } from '../codec/errors.ts'

export type Format = readonly [major: number, minor: number]

export interface FormatRange {
  min: Format
  max: Format
}

/** 1.20.2's first snapshot, which brought overlays and `supported_formats`. */
export const FIRST_WITH_OVERLAYS = 16
/** 1.21.9's first snapshot, which brought `min_format` and `max_format`. */
export const FIRST_WITH_MINOR = 82
export const NEWEST_RELEASE = '26.3'

/** Releases that share a format: the series, its first and last patch, and the format. */
const RELEASES: [series: string, first: number, last: number, format: Format][] = [
  ['1.13', 0, 2, [4, 0]],
  ['1.14', 0, 4, [4, 0]],
  ['1.15', 0, 2, [5, 0]],
  ['1.16', 0, 1, [5, 0]],
  ['1.16', 2, 5, [6, 0]],
  ['1.17', 0, 1, [7, 0]],
  ['1.18', 0, 1, [8, 0]],
  ['1.18', 2, 2, [9, 0]],
  ['1.19', 0, 3, [10, 0]],
  ['1.19', 4, 4, [12, 0]],
  ['1.20', 0, 1, [15, 0]],
  ['1.20', 2, 2, [18, 0]],
  ['1.20', 3, 4, [26, 0]],
  ['1.20', 5, 6, [41, 0]],
  ['1.21', 0, 1, [48, 0]],
  ['1.21', 2, 3, [57, 0]],
  ['1.21', 4, 4, [61, 0]],
  ['1.21', 5, 5, [71, 0]],
  ['1.21', 6, 6, [80, 0]],
  ['1.21', 7, 8, [81, 0]],
  ['1.21', 9, 10, [88, 0]],
  ['1.21', 11, 11, [94, 1]],
  ['26.1', 0, 2, [101, 1]],
  ['26.2', 0, 0, [107, 1]],
  ['26.3', 0, 0, [121, 0]],
]

/** Reads `1.21.4`, `format:94.1`, or two of those with `..` between them. */
export function parseTarget(target: string): FormatRange {
  const [, first = target, last = first] = /^(.*?)\.\.(.*)$/.exec(target) ?? []
  const range = { min: formatOf(first.trim()), max: formatOf(last.trim()) }
  if (compareFormats(range.min, range.max) > 0) {
    throw new UsageError('bad-version', `"${target}" must name the older version first`)
  }
  return range
}

export function compareFormats(a: Format, b: Format): number {
  return a[0] - b[0] || a[1] - b[1]
}

export function intersection(a: FormatRange, b: FormatRange): FormatRange | undefined {
  const min = compareFormats(a.min, b.min) > 0 ? a.min : b.min
  const max = compareFormats(a.max, b.max) < 0 ? a.max : b.max
  return compareFormats(min, max) <= 0 ? { min, max } : undefined
}

/** Such as `format 48 (1.21 to 1.21.1)`. */
export function describeRange(range: FormatRange): string {
  const formats = [range.min, range.max].map(([major, minor]) =>
    minor > 0 && Number.isFinite(minor) ? `${major}.${minor}` : `${major}`,
  )
  const releases = RELEASES.filter(([, , , format]) => intersection(range, { min: format, max: format }))
  const names = releases.flatMap(([series, ...patches]) =>
    patches.slice(0, 2).map((patch) => (patch === 0 ? series : `${series}.${patch}`)),
  )
  const span = (items: string[]) => [...new Set([items[0], items.at(-1)])].join(' to ')
  return `format ${span(formats)}${names.length > 0 ? ` (${span(names)})` : ''}`
}

function formatOf(version: string): Format {
  const [, major, minor = 0] = /^format:(\d{1,9})(?:\.(\d{1,9}))?$/.exec(version) ?? []
  if (major !== undefined) return [Number(major), Number(minor)]
  const [, series, patch = 0] = /^(\d+\.\d+)(?:\.(\d+))?$/.exec(version) ?? []
  const release = RELEASES.find(([name, first, last]) => name === series && first <= +patch && +patch <= last)
  if (release) return release[3]
  const reason = `"${version}" is not a release from 1.13 to ${NEWEST_RELEASE}; for another, give its pack format, as in format:94.1`
  throw new UsageError('bad-version', reason)
}
