// Answers the parts of a query that depend only on where a chunk is, before any region file is opened.

import { UsageError } from '../../codec/errors.ts'
import type { Position } from '../../region/coordinates.ts'
import { readPlayersIn } from '../../world/places.ts'
import {
  ALL_SLOTS,
  addChunk,
  emptySelection,
  type SlotSet,
  selectedIn,
  slotsWhere,
  squaredReachOf,
} from '../selection.ts'
import { readSelection } from '../selection-csv.ts'
import {
  answerByPlace,
  compare,
  type FileTest,
  type LoadedQuery,
  mapTests,
  type PlaceTest,
  type Query,
  type RegionQuery,
  type RegionTest,
} from './query.ts'

/** Throws if one of the files that the query names cannot be read. */
export function loadQuery(query: Query): LoadedQuery {
  return mapTests(query, (test) => (test.kind === 'csv' || test.kind === 'players' ? load(test) : test))
}

/** Undefined if no chunk of the region can match. */
export function queryFor(query: LoadedQuery, region: Position): RegionQuery | undefined {
  const narrowed = mapTests(query, (test): RegionTest => {
    const isPlace = test.kind === 'axis' || test.kind === 'circles' || test.kind === 'selection'
    return isPlace ? { kind: 'slots', slots: slotsMatching(test, region) } : test
  })
  return ALL_SLOTS.some((slot) => answerByPlace(narrowed, slot) !== false) ? narrowed : undefined
}

/** A list of nothing is more likely a failed export or a wrong path, and under `!=` it would match every chunk. */
function load(test: FileTest): PlaceTest {
  if (test.kind === 'csv') {
    const selection = readSelection(test.path)
    if (selection.isInverted || selection.regions.size > 0) return { kind: 'selection', selection }
    throw new UsageError('bad-selection', 'this selection is empty', { place: test.path })
  }
  const places = readPlayersIn(test.folder)
  if (places.length === 0)
    throw new UsageError('no-players', 'there are no player files here', { place: test.folder })
  const selection = emptySelection()
  for (const { chunk, dimension, isPosition = false } of places) {
    if (isPosition === (test.place === 'position') && dimension === test.dimension) addChunk(selection, chunk)
  }
  return { kind: 'selection', selection }
}

function slotsMatching(test: PlaceTest, region: Position): SlotSet {
  if (test.kind === 'selection') return selectedIn(test.selection, region)
  if (test.kind === 'axis')
    return slotsWhere(region, (chunk) => compare(chunk[test.axis], test.comparator, test.value))
  return slotsWhere(region, (chunk) =>
    test.circles.some(
      ({ x, z, radius }) => (chunk.x - x) ** 2 + (chunk.z - z) ** 2 <= squaredReachOf(radius),
    ),
  )
}
