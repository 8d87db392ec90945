import { setImmediate } from 'node:timers/promises'
import { chunkAt, type Position, REGION_WIDTH, SLOTS } from '../region/coordinates.ts'
import type { Area } from '../world/chunk-summary.ts'
import type { Landmarks } from './landmarks.ts'
import {
  CHUNK_FIELDS,
  FLAG,
  type RegionFacts,
  regionKey,
  SLOT_MASK,
  STRUCTURE_FIELDS,
} from './region-facts.ts'
import type { PeelRules } from './rules.ts'
import type { DimensionScan } from './scan.ts'
import { around, type QueryAnswers, REMOVE, Verdicts, verdictFor, widened } from './verdicts.ts'

const UNREADABLE = verdictFor('unreadable')
const NO_COUNTER = verdictFor('no-counter')
const INHABITED = verdictFor('inhabited')
const RECENT = verdictFor('recent')
const OVERSIZED = verdictFor('oversized')
const QUERY = verdictFor('query')
const QUERY_UNKNOWN = verdictFor('query-unknown')
const ENTITY = verdictFor('entity')
/** The game's structures reach 8 chunks from their start. This leaves room for mods and bounds damaged boxes. */
const MAX_STRUCTURE_REACH = 128
/** The proxy shares this thread. */
const MAX_BUSY_MILLISECONDS = 10

/** Decides about every chunk of a dimension. A rule that depends on the threshold is in `thresholds.ts` too. */
export async function plan(
  { facts, failures }: Pick<DimensionScan, 'facts' | 'failures'>,
  landmarks: Landmarks,
  rules: PeelRules,
  answers?: QueryAnswers,
): Promise<Verdicts> {
  const verdicts = new Verdicts()
  const recentSince = rules.keepRecent > 0 ? (Date.now() - rules.keepRecent) / 1000 : Infinity
  const land = [...landmarks.protected, ...landmarks.forced, ...failures.map(({ region }) => areaOf(region))]

  await inTurns(facts, (region) => judgeByCounter(region, verdicts.of(region.region), rules.minInhabited))
  if (answers) await inTurns(facts, ({ region }) => liftThreshold(region, verdicts, answers))
  await inTurns(landmarks.protected, (area) => verdicts.keep(area, 'protected'))
  await inTurns(landmarks.forced, (area) => verdicts.keep(area, 'forced'))
  await inTurns(facts, (region) => keepRecentAndOversized(region, verdicts.of(region.region), recentSince))
  if (answers) await inTurns(facts, ({ region }) => keepByQuery(region, verdicts, answers))
  if (rules.margin > 0) {
    await inTurns(land, (area) => verdicts.keep(widened(area, rules.margin), 'margin'))
    await inTurns(facts, ({ region }) => keepMarginsFrom(region, verdicts, rules.margin))
  }
  await inTurns(landmarks.guarded, ({ area, reason }) => verdicts.keep(area, reason))
  if (rules.keepEntities)
    await inTurns(facts, (region) => keepOwnedEntities(region, verdicts.of(region.region)))
  if (rules.keepStructures) await keepStructuresWhole(facts, verdicts)
  return verdicts
}

function judgeByCounter({ chunks }: RegionFacts, slots: Uint8Array, minInhabited: number): void {
  for (let at = 0; at < chunks.length; at += CHUNK_FIELDS) {
    const flags = chunks[at]!
    if (flags & FLAG.unreadable) slots[flags & SLOT_MASK] = UNREADABLE
    else if (flags & FLAG.noCounter) slots[flags & SLOT_MASK] = NO_COUNTER
    else slots[flags & SLOT_MASK] = chunks[at + 1]! <= minInhabited ? REMOVE : INHABITED
  }
}

function liftThreshold(region: Position, verdicts: Verdicts, answers: QueryAnswers): void {
  const slots = verdicts.of(region)
  const { isLifted } = answers(region)
  const lifted = [...slots.keys()].filter((slot) => slots[slot] === INHABITED && isLifted(slot))
  for (const slot of lifted) slots[slot] = REMOVE
  verdicts.lifted.set(regionKey(region), lifted)
}

function keepByQuery(region: Position, verdicts: Verdicts, answers: QueryAnswers): void {
  const slots = verdicts.of(region)
  const { isKept } = answers(region)
  for (let slot = 0; slot < SLOTS; slot++) {
    if (slots[slot] === REMOVE && isKept(slot) !== false) slots[slot] = isKept(slot) ? QUERY : QUERY_UNKNOWN
  }
}

function keepRecentAndOversized({ chunks }: RegionFacts, slots: Uint8Array, recentSince: number): void {
  for (let at = 0; at < chunks.length; at += CHUNK_FIELDS) {
    const slot = chunks[at]! & SLOT_MASK
    if (slots[slot] !== REMOVE) continue
    if (chunks[at + 2]! >>> 0 >= recentSince) slots[slot] = RECENT
    else if (chunks[at]! & FLAG.oversized) slots[slot] = OVERSIZED
  }
}

/** An unreadable chunk may be an inhabited one, so it has a margin too. */
function keepMarginsFrom(region: Position, verdicts: Verdicts, margin: number): void {
  const slots = verdicts.of(region)
  const hasMargin = (slot: number) =>
    slots[slot] === INHABITED || slots[slot] === UNREADABLE || slots[slot] === RECENT || slots[slot] === QUERY
  // A row's run of such chunks is one area, which spares most of the work on land that is lived in.
  for (let first = 0; first < SLOTS; first++) {
    if (!hasMargin(first)) continue
    const area = around(chunkAt(region, first), margin)
    for (; (first + 1) % REGION_WIDTH !== 0 && hasMargin(first + 1); first++) area.maxX++
    verdicts.keep(area, 'margin')
  }
}

function keepOwnedEntities({ chunks }: RegionFacts, slots: Uint8Array): void {
  for (let at = 0; at < chunks.length; at += CHUNK_FIELDS) {
    const slot = chunks[at]! & SLOT_MASK
    if (slots[slot] !== REMOVE) continue
    if (chunks[at]! & FLAG.ownedEntity) slots[slot] = ENTITY
    else if (chunks[at]! & FLAG.unreadableEntities) slots[slot] = UNREADABLE
  }
}

/** Keeping one structure can keep the start of the next, so this goes on until nothing is added. */
async function keepStructuresWhole(facts: RegionFacts[], verdicts: Verdicts): Promise<void> {
  const isDone = facts.map(({ structures }) => new Uint8Array(structures.length / STRUCTURE_FIELDS))
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false
    await inTurns(facts, ({ region, structures }, index) => {
      const slots = verdicts.of(region)
      const done = isDone[index]!
      for (let row = 0, at = 0; row < done.length; row++, at += STRUCTURE_FIELDS) {
        if (done[row] || slots[structures[at]!] === REMOVE) continue
        verdicts.keep(structureAt(region, structures, at), 'structure')
        done[row] = 1
        hasGrown = true
      }
    })
  }
}

export function structureAt(region: Position, structures: Int32Array, at: number): Area {
  const reach = around(chunkAt(region, structures[at]!), MAX_STRUCTURE_REACH)
  return {
    minX: Math.max(structures[at + 1]!, reach.minX),
    minZ: Math.max(structures[at + 2]!, reach.minZ),
    maxX: Math.min(structures[at + 3]!, reach.maxX),
    maxZ: Math.min(structures[at + 4]!, reach.maxZ),
  }
}

function areaOf(region: Position): Area {
  const first = chunkAt(region, 0)
  const last = chunkAt(region, SLOTS - 1)
  return { minX: first.x, minZ: first.z, maxX: last.x, maxZ: last.z }
}

export async function inTurns<T>(items: T[], work: (item: T, index: number) => void): Promise<void> {
  let since = performance.now()
  for (const [index, item] of items.entries()) {
    work(item, index)
    if (performance.now() - since < MAX_BUSY_MILLISECONDS) continue
    await setImmediate()
    since = performance.now()
  }
}
