// The format fields of pack.mcmeta, which have had three spellings.
import { RussetError, UsageError } from '../codec/errors.ts'
import { decodeTextFile } from '../codec/text-file.ts'
import { compareFormats, FIRST_WITH_MINOR, type Format, type FormatRange, intersection } from './formats.ts'
import { isObject, type Json, type JsonObject, parseJson } from './json.ts'
import { META } from './names.ts'

export interface Meta extends JsonObject {
  pack: JsonObject
}

export interface OverlayEntry extends JsonObject {
  directory: string
}

/** 1.20 and 1.20.1 pass over `supported_formats`, and no range may start before them. */
export const OLDEST_IN_A_RANGE = 15

export function parseMeta(bytes: Uint8Array): Meta {
  const meta = parseJson(decodeTextFile(bytes), META)
  if (!isObject(meta) || !isObject(meta.pack)) throw badMeta('it needs an object named "pack"')
  return meta as Meta
}

export function overlayEntries({ overlays }: Meta): OverlayEntry[] {
  if (overlays === undefined) return []
  if (!isObject(overlays) || !Array.isArray(overlays.entries)) {
    throw badMeta('"overlays" needs a list named "entries"')
  }
  for (const entry of overlays.entries) {
    if (!isObject(entry) || typeof entry.directory !== 'string' || !isOverlayName(entry.directory)) {
      throw badMeta('each overlay needs a "directory" of letters, digits, _, - and .')
    }
  }
  return overlays.entries as OverlayEntry[]
}

function isOverlayName(name: string): boolean {
  return /^(?!\.+$)[\w.-]+$/.test(name)
}

export function packRange({ pack }: Meta): FormatRange {
  const range = newRange(pack) ?? oldRange(pack, 'supported_formats') ?? oldRange(pack, 'pack_format')
  if (!range) throw badMeta('it needs "pack_format", or from 1.21.9 "min_format" and "max_format"')
  return range
}

export function overlayRange(entry: OverlayEntry): FormatRange {
  const range = newRange(entry) ?? oldRange(entry, 'formats')
  if (range) return range
  throw badMeta(`overlay ${entry.directory} needs "formats", or from 1.21.9 "min_format" and "max_format"`)
}

/** The formats that read an overlay: those it shares with the pack, or else its own. */
export function overlayReaders(entry: OverlayEntry, pack: FormatRange): FormatRange {
  const own = overlayRange(entry)
  return intersection(own, pack) ?? own
}

export function newRange(section: JsonObject): FormatRange | undefined {
  if (section.min_format === undefined && section.max_format === undefined) return undefined
  const min = formatIn(section, 'min_format', 0)
  const max = formatIn(section, 'max_format', Number.POSITIVE_INFINITY)
  if (compareFormats(min, max) > 0) throw badMeta('"min_format" is greater than "max_format"')
  return { min, max }
}

export function oldRange(section: JsonObject, key: string): FormatRange | undefined {
  const value = section[key]
  if (value === undefined) return undefined
  const ends = isObject(value) ? [value.min_inclusive, value.max_inclusive] : value
  const [min, max, extra] = Array.isArray(ends) && key !== 'pack_format' ? ends : [value, value]
  if (!isCount(min) || !isCount(max) || min > max || extra !== undefined) {
    throw badMeta(`"${key}" must be a whole number${key === 'pack_format' ? '' : ', or [lowest, highest]'}`)
  }
  return { min: [min, 0], max: [max, Number.POSITIVE_INFINITY] }
}

/** Gives the pack the fields that these formats ask for, and takes away those that they forbid. */
export function setPackRange({ pack }: Meta, { min, max }: FormatRange): void {
  const isOld = min[0] < FIRST_WITH_MINOR
  const isNew = max[0] >= FIRST_WITH_MINOR
  if (min[0] < OLDEST_IN_A_RANGE && min[0] !== max[0]) {
    throw new UsageError('bad-version', 'a pack for several formats cannot reach back before 1.20')
  }
  pack.pack_format = isOld ? min[0] : undefined
  pack.supported_formats = isOld && min[0] !== max[0] ? [min[0], max[0]] : undefined
  pack.min_format = isNew ? formatField(min) : undefined
  pack.max_format = isNew ? formatField(max) : undefined
}

/** Spells each overlay's range as the pack's formats ask. The ranges themselves stay. */
export function respellOverlays(meta: Meta): void {
  const overlays = overlayEntries(meta).map((entry) => ({ entry, ...overlayRange(entry) }))
  const isNew = packRange(meta).max[0] >= FIRST_WITH_MINOR
  const needsOld = !isNew || overlays.some(({ min }) => min[0] < FIRST_WITH_MINOR)
  for (const { entry, min, max } of overlays) {
    const needsNew = isNew || max[0] >= FIRST_WITH_MINOR
    entry.formats = needsOld ? [min[0], max[0]] : undefined
    entry.min_format = needsNew ? formatField(min) : undefined
    entry.max_format = needsNew ? formatField(max) : undefined
  }
}

export function formatField([major, minor]: Format): Json {
  return Number.isFinite(minor) ? [major, minor] : major
}

function formatIn(section: JsonObject, key: string, impliedMinor: number): Format {
  const parts = [section[key]].flat()
  if (parts.length === 0 || !parts.every(isCount)) {
    throw badMeta(`"${key}" must be a whole number, or [major, minor]`)
  }
  return [parts[0]!, parts[1] ?? impliedMinor]
}

function isCount(value: Json | undefined): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 0
}

function badMeta(reason: string): RussetError {
  return new RussetError('bad-mcmeta', reason, { place: META })
}
