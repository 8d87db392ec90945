import { scriptTest } from './query/filters.ts'
import { parseQuery } from './query/parse.ts'
import { loadQuery } from './query/places.ts'
import { type LoadedQuery, type Query, testsOf } from './query/query.ts'
import type { Selection } from './selection.ts'

/** Which chunks a tool works on: those that meet all that is given, and with nothing given, every one. */
export interface Choice {
  query?: string | undefined
  /** The path of a module whose default export judges a chunk. */
  script?: string | undefined
  selection?: Selection | undefined
}

/** Finds every mistake that can be found without a world. Files are looked for from `dir`. */
export async function queryOf({ query, script, selection }: Choice, dir?: string): Promise<LoadedQuery> {
  const parts: Query[] = []
  if (selection !== undefined) parts.push({ kind: 'selection', selection })
  if (query !== undefined) parts.push(parseQuery(query, dir))
  if (script !== undefined) parts.push(scriptTest(script, dir))
  const loaded = loadQuery({ kind: 'all', parts })
  for (const test of testsOf(loaded)) {
    if (test.kind === 'script') (await import('./query/script.ts')).loadScript(test.path)
  }
  return loaded
}
