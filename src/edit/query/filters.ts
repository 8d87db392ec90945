// Every filter of the query language: the comparators that it takes, and how its value is read.
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseTicks } from '../../codec/duration.ts'
import { UsageError } from '../../codec/errors.ts'
import { nearest } from '../../codec/nearest.ts'
import { COMPRESSION } from '../../region/compression.ts'
import { EXTERNAL_FLAG } from '../../region/region-image.ts'
import { dimensionIdOf, VANILLA_DIMENSIONS } from '../../world/layout.ts'
import { parseNames } from './names.ts'
import type { ChunkTest, NameFact, NumberFact, Ordering, Query } from './query.ts'
import { parseTimestamp } from './timestamp.ts'

export type Comparator = Ordering | 'contains' | '!contains' | 'intersects' | '!intersects'

interface Filter {
  comparators: Comparator[]
  /** Throws what is wrong with the value. */
  read(comparator: Comparator, value: string, dir: string): Query
}

const EQUALITY: Comparator[] = ['=', '!=']
const ORDERINGS: Comparator[] = [...EQUALITY, '<', '<=', '>', '>=']
const CONTAINMENT: Comparator[] = ['contains', '!contains']
const LISTS: Comparator[] = [...CONTAINMENT, 'intersects', '!intersects']

const COMPRESSIONS = new Map<string, number>(
  Object.entries({ ...COMPRESSION, uncompressed: COMPRESSION.none }).flatMap(([name, type]) => [
    [name, type],
    [`${type}`, type],
    [`${name}_ext`, type + EXTERNAL_FLAG],
    [`${type + EXTERNAL_FLAG}`, type + EXTERNAL_FLAG],
    [`${type - EXTERNAL_FLAG}`, type + EXTERNAL_FLAG],
  ]),
)

export const FILTERS: Record<string, Filter> = {
  xPos: axis('x'),
  yPos: number('yPos', integer()),
  zPos: axis('z'),
  DataVersion: number('DataVersion', integer(0)),
  InhabitedTime: number('InhabitedTime', ticks),
  LastUpdate: number('LastUpdate', ticks),
  Timestamp: number('Timestamp', parseTimestamp),
  Border: number('Border', integer(0, 8)),
  LightPopulated: number('LightPopulated', integer(0, 1), EQUALITY),
  Compression: number('Compression', compression, EQUALITY),
  '#Entities': number('#Entities', integer(0)),
  '#ProtoEntities': number('#ProtoEntities', integer(0)),
  '#TileEntities': number('#TileEntities', integer(0)),
  Status: negatable(EQUALITY, (_, value) => ({
    kind: 'names',
    fact: 'Status',
    comparator: 'intersects',
    names: parseNames('Status', value),
  })),
  Palette: names('Palette', [...LISTS, ...EQUALITY]),
  Biome: names('Biome'),
  Entities: names('Entities'),
  Structures: names('Structures'),
  Circle: negatable(CONTAINMENT, (_, value) => ({ kind: 'circles', circles: value.split(',').map(circle) })),
  PlayerLocation: players('position'),
  PlayerSpawn: players('respawn'),
  Selection: negatable(EQUALITY, (_, value, dir) => ({ kind: 'csv', path: existing('file', dir, value) })),
  Custom: negatable(EQUALITY, (_, value, dir) => scriptTest(value, dir)),
}

export function scriptTest(path: string, dir = '.'): Extract<ChunkTest, { kind: 'script' }> {
  if (/\.[cm]?[jt]s$/i.test(path)) return { kind: 'script', path: existing('file', dir, path) }
  throw new UsageError(
    'groovy-script',
    'Groovy is not supported; give the path of a TypeScript or JavaScript module whose default export is a function of a chunk',
  )
}

function number(fact: NumberFact, parse: (text: string) => number, comparators = ORDERINGS): Filter {
  return {
    comparators,
    read: (comparator, value) => ({
      kind: 'number',
      fact,
      comparator: comparator as Ordering,
      value: parse(unquoted(value)),
    }),
  }
}

function axis(axis: 'x' | 'z'): Filter {
  return {
    comparators: ORDERINGS,
    read: (comparator, value) => ({
      kind: 'axis',
      axis,
      comparator: comparator as Ordering,
      value: integer()(value),
    }),
  }
}

function names(fact: NameFact, comparators = LISTS): Filter {
  return negatable(comparators, (comparator, value) => ({
    kind: 'names',
    fact,
    comparator: comparator as 'contains' | 'intersects' | '=',
    names: parseNames(fact, value),
  }))
}

function players(place: 'position' | 'respawn'): Filter {
  return negatable(CONTAINMENT, (_, value, dir) => {
    const [, folder, dimension] =
      /^((?:[a-z]:[\\/])?[^:;]+)[:;]\s*(-?\d+|[\w.-]+(?::[\w./-]+)?)$/i.exec(unquoted(value)) ?? []
    if (!folder || !dimension) {
      throw badValue(
        'the folder of the player files and a dimension, such as world/playerdata:minecraft:overworld',
        value,
      )
    }
    return {
      kind: 'players',
      place,
      folder: existing('folder', dir, folder),
      dimension: dimensionId(dimension),
    }
  })
}

/** `read` is given the comparator without its `!`. */
function negatable(comparators: Comparator[], read: Filter['read']): Filter {
  return {
    comparators,
    read: (comparator, value, dir) =>
      comparator.startsWith('!')
        ? { kind: 'not', part: read(comparator.slice(1) as Comparator, value, dir) }
        : read(comparator, value, dir),
  }
}

export function integer(min = -Infinity, max = Infinity): (text: string) => number {
  const range = max < Infinity ? ` from ${min} to ${max}` : min > -Infinity ? ` from ${min} up` : ''
  return (text) => {
    const plain = text
      .normalize('NFKC')
      .trim()
      .replace(/^[\u2010-\u2015\u2212]/, '-')
    if (/^[+-]?\d{1,15}$/.test(plain) && Number(plain) >= min && Number(plain) <= max) return Number(plain)
    throw badValue(`a whole number${range}`, text)
  }
}

/** Also `1 day, 2 hours` and `5-minutes`. */
export function ticks(text: string): number {
  return parseTicks(text.replace(/(?<=[a-z])\s*(,|\band\b)|(?<=\d)-(?=[a-z])/gi, ' '))
}

export function compression(text: string): number {
  const type = COMPRESSIONS.get(text.toLowerCase())
  if (type !== undefined) return type
  throw badValue('GZIP, ZLIB, UNCOMPRESSED or LZ4, or one of them with _EXT', text)
}

function circle(text: string): { x: number; z: number; radius: number } {
  const [x, z, radius, ...more] = unquoted(text).split(';')
  if (!x || !z || !radius || more.length > 0) throw badValue('x;z;radius in chunks, such as 0;0;100', text)
  return { x: integer()(x), z: integer()(z), radius: integer(0)(radius) }
}

/** Plugins' worlds can have any name, so only a near miss is taken for a mistake. */
function dimensionId(name: string): string {
  const id = dimensionIdOf(name)
  const guess = nearest(id, VANILLA_DIMENSIONS)
  if (id === guess.name || guess.edits > 2) return id
  throw new UsageError('no-dimension', `there is no dimension ${name}; did you mean ${guess.name}?`)
}

function existing(kind: 'file' | 'folder', dir: string, name: string): string {
  const path = resolve(dir, unquoted(name))
  const stats = statSync(path, { throwIfNoEntry: false })
  if (kind === 'file' ? stats?.isFile() : stats?.isDirectory()) return path
  throw new UsageError('no-file', `there is no such ${kind}`, { place: path })
}

export function unquoted(text: string): string {
  return text.replace(/^'(.*)'$/s, '$1')
}

export function badValue(expected: string, text: string): UsageError {
  return new UsageError('bad-query', `expected ${expected}, not ${JSON.stringify(text.slice(0, 80))}`)
}
