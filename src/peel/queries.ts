// The peeler's two queries. This module is loaded only for a peel that has one.
import { queryOf } from '../edit/choice.ts'
import type { LoadedQuery } from '../edit/query/query.ts'
import { matchChunks } from '../edit/run.ts'
import { addSlots, emptySelection, hasSlot, type Selection, selectedIn } from '../edit/selection.ts'
import type { Position } from '../region/coordinates.ts'
import { inTurns } from './plan.ts'
import { CHUNK_FIELDS, FLAG, type RegionFacts, SLOT_MASK } from './region-facts.ts'
import type { DimensionReport } from './report.ts'
import type { QueryRule } from './rules.ts'
import type { Work } from './scan.ts'
import type { Target } from './targets.ts'
import type { QueryAnswers } from './verdicts.ts'

/** Adds what goes wrong to the report. If the work's signal aborts, no plan may rest on the answers. */
export type AskQueries = (facts: RegionFacts[], report: DimensionReport, work: Work) => Promise<QueryAnswers>

/** Throws for a mistake in a query, or in a file that it names. */
export async function readQueries(targets: Target[]): Promise<Map<Target, AskQueries>> {
  const read = (rule: QueryRule | false) => (rule ? queryOf({ query: rule.text }, rule.dir) : undefined)
  const askers = new Map<Target, AskQueries>()
  for (const target of targets) {
    const queries = { keep: await read(target.rules.keepQuery), remove: await read(target.rules.removeQuery) }
    askers.set(target, (...rest) => askQueries(target, queries, ...rest))
  }
  return askers
}

/** Each query is put only to the chunks whose fate it can change. */
async function askQueries(
  target: Target,
  { keep, remove }: Record<'keep' | 'remove', LoadedQuery | undefined>,
  facts: RegionFacts[],
  report: DimensionReport,
  { workers, signal }: Work,
): Promise<QueryAnswers> {
  const { minInhabited } = target.rules
  const ask = async (query: LoadedQuery | undefined, selection: Selection) => {
    if (!query) return undefined
    const among: LoadedQuery = { kind: 'all', parts: [{ kind: 'selection', selection }, query] }
    const result = await matchChunks(target, among, { workers, signal })
    report.errors.push(...result.report.errors)
    return result
  }
  const removal = await ask(remove, await chunksWhere(facts, () => (_, ticks) => ticks > minInhabited))
  const mayGo = await chunksWhere(facts, (region) => {
    const lifted = selectedIn(removal?.matching ?? emptySelection(), region)
    return (slot, ticks) => ticks <= minInhabited || hasSlot(lifted, slot)
  })
  const keeping = await ask(keep, mayGo)
  report.problems.push(
    ...(keeping?.report.problems ?? []).map((at) => ({ ...at, reason: `for the query, ${at.reason}` })),
  )

  return (region) => {
    const [lifted, kept, unknown] = [removal?.matching, keeping?.matching, keeping?.unknown].map((chunks) =>
      selectedIn(chunks ?? emptySelection(), region),
    )
    return {
      isLifted: (slot) => hasSlot(lifted!, slot),
      isKept: (slot) => (hasSlot(unknown!, slot) ? undefined : hasSlot(kept!, slot)),
    }
  }
}

/** Among the chunks that have a counter. */
async function chunksWhere(
  facts: RegionFacts[],
  testFor: (region: Position) => (slot: number, ticks: number) => boolean,
): Promise<Selection> {
  const selection = emptySelection()
  await inTurns(facts, ({ region, chunks }) => {
    const matches = testFor(region)
    const slots: number[] = []
    for (let at = 0; at < chunks.length; at += CHUNK_FIELDS) {
      const slot = chunks[at]! & SLOT_MASK
      if (!(chunks[at]! & (FLAG.unreadable | FLAG.noCounter)) && matches(slot, chunks[at + 1]!))
        slots.push(slot)
    }
    addSlots(selection, region, slots)
  })
  return selection
}
