// Reads MCA Selector's list of fields, `Name = value, Name = value`, into plain data for the workers.
import { namespaced } from '../../world/chunk/block-state.ts'
import { badValue, compression, integer, scriptTest, ticks, unquoted } from '../query/filters.ts'
import { parseNames } from '../query/names.ts'
import { parseTimestamp } from '../query/timestamp.ts'
import { Tokens } from '../query/tokens.ts'
import { parseReplacements } from './replacements.ts'

/** Section numbers, with both ends included. */
export type SectionRange = [from: number, to: number]

const MAX_INT = 2 ** 31 - 1

const READERS = {
  InhabitedTime: long,
  LastUpdate: long,
  Timestamp: timestamp,
  DataVersion: integer(0, MAX_INT),
  LightPopulated: (text: string) => Number(flag(text)),
  Compression: compression,
  Status: status,
  Biome: biome,
  ReplaceBlocks: parseReplacements,
  DeleteEntities: flag,
  DeleteSections: sectionRanges,
  DeleteStructureReference: (text: string) => parseNames('Structures', text),
  FixStatus: flag,
  FixHeightmaps: flag,
  FixStructureReferences: flag,
  PreventRetrogen: flag,
  ForceBlend: flag,
  Custom: script,
  Script: script,
}

export type FieldValues = { [Name in keyof typeof READERS]: ReturnType<(typeof READERS)[Name]> }
export type Field<Name extends keyof FieldValues = keyof FieldValues> = {
  [One in Name]: { name: One; value: FieldValues[One] }
}[Name]

/** In the order given, without those that are `false`. */
export function parseFields(text: string): Field[] {
  const tokens = new Tokens(text, 'fields')
  const fields: Field[] = []
  do {
    const name = tokens.name(Object.keys(READERS), 'field', 'InhabitedTime = 0') as keyof FieldValues
    if (!tokens.take(/=/y)) throw tokens.mistake(`expected = and a value for ${name}`)
    const value = tokens.value<unknown>(bareValueOf(name), READERS[name])
    if (value !== false) fields.push({ name, value } as Field)
    if (!tokens.take(/,|$/y)) throw tokens.mistake('expected a comma before the next field')
  } while (!tokens.take(/$/y))
  return fields
}

/** Up to the next field, so that `5 minutes` and `0, 2:4` need no quotes. Replacements look like fields. */
function bareValueOf(name: string): RegExp {
  const nextName = name === 'ReplaceBlocks' ? Object.keys(READERS).join('|') : '\\w+'
  return new RegExp(`(?:(?!,\\s*(?:(?:${nextName})\\s*=|$))[^"“„])+`, 'iy')
}

function flag(text: string): boolean {
  if (!/^(true|false|1|0)$/i.test(text)) throw badValue('true or false', text)
  return /^(true|1)$/i.test(text)
}

function long(text: string): bigint {
  const value = /^[+-]?\d+$/.test(text) ? BigInt(text) : BigInt(ticks(text))
  if (BigInt.asIntN(64, value) !== value) throw badValue('a number that fits in 64 bits', text)
  return value
}

function timestamp(text: string): number {
  const seconds = /^now$/i.test(text) ? Math.floor(Date.now() / 1000) : parseTimestamp(text)
  if (seconds < 0 || seconds > MAX_INT) throw badValue('a time from 1970 to January 2038', text)
  return seconds
}

/** One in single quotes is stored just as it is. */
function status(text: string): { id: string; isLiteral: boolean } {
  const id = oneName('Status', text)
  return unquoted(text) === text ? { id, isLiteral: false } : { id: unquoted(text), isLiteral: true }
}

/** A number stays one, since 1.18 took some of their names away. */
function biome(text: string): string {
  const number = /^'?(-1|\d{1,9})'?$/.exec(text)?.[1]
  if (number === undefined) return namespaced(oneName('Biome', text))
  return `numeric:${Number(number)}`
}

function oneName(fact: 'Status' | 'Biome', text: string): string {
  if (text.includes(',')) throw badValue(`one ${fact.toLowerCase()}`, text)
  return parseNames(fact, text)[0]!
}

export function sectionRanges(text: string): SectionRange[] {
  return (/^true$/i.test(text) ? ':' : text).split(',').map((item) => {
    const ends = item.split(':').map((end) => end.trim())
    if (item.trim() === '' || ends.length > 2) throw badValue('sections such as -4:0, 3 or 8:', text)
    const section = (end: string, open: number) => (end === '' ? open : integer()(end))
    const [from, to] = [section(ends[0]!, -Infinity), section(ends.at(-1)!, Infinity)]
    if (from > to) throw badValue('the lower section first', item.trim())
    return [from, to]
  })
}

function script(text: string): string {
  return scriptTest(text).path
}
