import { z } from 'zod'
import { chore } from '../../app/worlds/chore.ts'
import { listedSelection, listSelection, MAX_REGIONS, selectionOf } from '../../app/worlds/requests.ts'
import type { Worlds } from '../../app/worlds/worlds.ts'
import { RussetError, UsageError } from '../../codec/errors.ts'
import { formatCount } from '../../codec/wording.ts'
import { parseQuery } from '../../edit/query/parse.ts'
import { testsOf } from '../../edit/query/query.ts'
import { selectChunks } from '../../edit/select.ts'
import type { Selection } from '../../edit/selection.ts'
import { readProtectedAreas } from '../../world/protected-areas.ts'
import { MAX_CSV_BYTES } from '../map-contract.ts'
import { type Route, route } from '../route.ts'
import { areaForJson, type FindDimension, inDimension, SELECTION_BYTES } from './inputs.ts'

const CSV_BODY_BYTES = 16 * 1024 ** 2
/** A region that is selected in part takes a line for each chunk. */
const MAX_CSV_CHUNKS = 1_000_000
const MAX_PROBLEMS = 10
const SAFE_TESTS = ['number', 'names', 'axis', 'circles']

/** Making selections, and protecting them. */
export function selectionRoutes({ workers }: Worlds, find: FindDimension): Route[] {
  let lastEdit: Promise<unknown> = Promise.resolve()
  const protection = (name: 'protect' | 'unprotect', message: string) =>
    route({
      method: 'POST',
      path: `/api/map/${name}`,
      input: inDimension.extend({
        selection: listedSelection.refine(({ isInverted }) => !isInverted, 'it must not be inverted'),
      }),
      maxBodyBytes: SELECTION_BYTES,
      async handle({ dimension, selection }) {
        const target = find(dimension)
        // One at a time, or each would write over the other's lines.
        const edit = lastEdit.then(() =>
          workers.use((pool) => chore(pool, name, target, selectionOf(selection))),
        )
        lastEdit = edit.catch(() => {})
        return { message, areas: (await edit).map(areaForJson) }
      },
    })
  return [
    route({
      method: 'GET',
      path: '/api/map/protected',
      input: inDimension,
      handle(input) {
        const { world, dimension } = find(input.dimension)
        return { areas: readProtectedAreas(world, dimension).map(areaForJson) }
      },
    }),
    protection('protect', 'The selection is protected.'),
    protection('unprotect', 'The selection is no longer in chunks.protected.'),
    route({
      method: 'POST',
      path: '/api/map/select',
      input: inDimension.extend({
        query: z.string().max(2000),
        within: listedSelection.optional(),
        radius: z.int().min(0).max(128).optional(),
      }),
      maxBodyBytes: SELECTION_BYTES,
      handle({ dimension, query, within, radius }, signal) {
        refuseFiles(query)
        const choice = { query, selection: within && selectionOf(within) }
        return workers.use(async (workers) => {
          const { selection: matches, report } = await selectChunks(find(dimension), choice, {
            workers,
            signal,
          })
          const [error] = report.errors
          if (error) throw new RussetError(error.code, error.message)
          const selection = radius
            ? await chore(workers, 'withRadius', matches, radius, choice.selection)
            : matches
          const problems = report.problems
            .slice(0, MAX_PROBLEMS)
            .map(({ x, z, reason }) => `Chunk ${x},${z}: ${reason}.`)
          return {
            selection: listSelection(selection),
            chunks: countIn(selection.regions.values()),
            problems,
          }
        })
      },
    }),
    route({
      method: 'POST',
      path: '/api/map/from-csv',
      input: z.strictObject({ base64: z.string().regex(/^[A-Za-z0-9+/=]*$/, 'expected base64') }),
      maxBodyBytes: CSV_BODY_BYTES,
      async handle({ base64 }) {
        const selection = await workers.use((pool) => chore(pool, 'parseCsv', base64, MAX_REGIONS))
        return { selection: listSelection(selection) }
      },
    }),
    route({
      method: 'POST',
      path: '/api/map/to-csv',
      input: z.strictObject({ selection: listedSelection }),
      maxBodyBytes: SELECTION_BYTES,
      async handle(input) {
        const selection = selectionOf(input.selection)
        refuseLongCsv(selection)
        const csv = await workers.use((pool) => chore(pool, 'formatSelection', selection))
        if (csv.length <= MAX_CSV_BYTES) return { csv }
        throw new UsageError('bad-selection', 'the file would be too large to be loaded again')
      },
    }),
  ]
}

/** Parsing runs no script and opens no file. */
function refuseFiles(query: string): void {
  if (testsOf(parseQuery(query)).every(({ kind }) => SAFE_TESTS.includes(kind))) return
  throw new UsageError(
    'bad-query',
    'a query that runs a script or reads files is only for russet world select',
  )
}

function refuseLongCsv({ regions }: Selection): void {
  if (countIn([...regions.values()].filter((set) => set.some((bits) => bits !== 255))) <= MAX_CSV_CHUNKS)
    return
  throw new UsageError('bad-selection', `the file would have over ${formatCount(MAX_CSV_CHUNKS)} lines`)
}

function countIn(sets: Iterable<Uint8Array>): number {
  let count = 0
  for (const set of sets) for (let bits of set) for (; bits > 0; bits &= bits - 1) count++
  return count
}
