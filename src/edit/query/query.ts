// A query as plain data. Those of its parts that depend only on a chunk's place never reach a worker as such.
import type { Position } from '../../region/coordinates.ts'
import { hasSlot, type Selection, type SlotSet } from '../selection.ts'

export type Ordering = '=' | '!=' | '<' | '<=' | '>' | '>='

export type NumberFact =
  | 'DataVersion'
  | 'yPos'
  | 'InhabitedTime'
  | 'LastUpdate'
  | 'Timestamp'
  | 'LightPopulated'
  | 'Compression'
  | 'Border'
  | '#Entities'
  | '#ProtoEntities'
  | '#TileEntities'
export type NameFact = 'Status' | 'Palette' | 'Biome' | 'Entities' | 'Structures'

/** A question that takes a look at the chunk. */
export type ChunkTest =
  | { kind: 'number'; fact: NumberFact; comparator: Ordering; value: number }
  | { kind: 'names'; fact: NameFact; comparator: 'contains' | 'intersects' | '='; names: string[] }
  | { kind: 'script'; path: string }

export type PlaceTest =
  | { kind: 'axis'; axis: 'x' | 'z'; comparator: Ordering; value: number }
  | { kind: 'circles'; circles: (Position & { radius: number })[] }
  | { kind: 'selection'; selection: Selection }

/** Places that are listed in files. */
export type FileTest =
  | { kind: 'csv'; path: string }
  | { kind: 'players'; place: 'position' | 'respawn'; folder: string; dimension: string }

export type Logic<Test> =
  Test | { kind: 'all' | 'any'; parts: Logic<Test>[] } | { kind: 'not'; part: Logic<Test> }

export type Query = Logic<ChunkTest | PlaceTest | FileTest>
/** Once its files have been read. */
export type LoadedQuery = Logic<ChunkTest | PlaceTest>
export type RegionTest = ChunkTest | { kind: 'slots'; slots: SlotSet }
/** As it applies to one region. */
export type RegionQuery = Logic<RegionTest>

export function compare(actual: number, comparator: Ordering, value: number): boolean {
  switch (comparator) {
    case '=':
      return actual === value
    case '!=':
      return actual !== value
    case '<':
      return actual < value
    case '<=':
      return actual <= value
    case '>':
      return actual > value
    case '>=':
      return actual >= value
  }
}

export function testsOf<Test extends object>(query: Logic<Test>): Test[] {
  if ('parts' in query) return query.parts.flatMap(testsOf)
  return 'part' in query ? testsOf(query.part) : [query]
}

export function mapTests<From extends object, To>(query: Logic<From>, map: (test: From) => To): Logic<To> {
  if ('parts' in query) return { kind: query.kind, parts: query.parts.map((part) => mapTests(part, map)) }
  return 'part' in query ? { kind: 'not', part: mapTests(query.part, map) } : map(query)
}

/** Undefined is "unknown": it stays so under `not`, and decides nothing that the other parts do not. */
export function evaluate<Test extends object>(
  query: Logic<Test>,
  answerTo: (test: Test) => boolean | undefined,
): boolean | undefined {
  if ('part' in query) {
    const answer = evaluate(query.part, answerTo)
    return answer === undefined ? undefined : !answer
  }
  if (!('parts' in query)) return answerTo(query)
  const decisive = query.kind === 'any'
  let result: boolean | undefined = !decisive
  for (const part of query.parts) {
    const answer = evaluate(part, answerTo)
    if (answer === decisive) return decisive
    if (answer === undefined) result = undefined
  }
  return result
}

/** Undefined if it takes a look at the chunk. */
export function answerByPlace(query: RegionQuery, slot: number): boolean | undefined {
  return evaluate<RegionTest>(query, (test) =>
    test.kind === 'slots' ? hasSlot(test.slots, slot) : undefined,
  )
}
