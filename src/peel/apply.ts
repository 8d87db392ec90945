import { join } from 'node:path'
import { slotsInAreas } from '../edit/selection.ts'
import { chunkAt, type Position, regionFileName, SLOTS } from '../region/coordinates.ts'
import { regionsIn } from '../region/region-folder.ts'
import type { Failure } from '../world/failure.ts'
import { OVERWORLD } from '../world/layout.ts'
import type { Transaction } from '../world/transaction.ts'
import type { PeelTask, RegionPeeled } from './peel-task.ts'
import { inTurns } from './plan.ts'
import { CHUNK_FIELDS, type RegionFacts, regionKey, withoutSlots } from './region-facts.ts'
import type { DimensionReport } from './report.ts'
import type { DimensionScan, Work } from './scan.ts'
import type { Job } from './survey.ts'
import { REMOVE, reasonFor, type Verdicts, verdictFor } from './verdicts.ts'

const UNREADABLE = verdictFor('unreadable')

/** Carries out a dimension's plan, and returns the facts that hold afterwards. */
export async function applyPlan(
  { target, landmarks, report }: Job,
  scan: DimensionScan,
  verdicts: Verdicts,
  transaction: Transaction,
  { workers, signal, step }: Work,
): Promise<RegionFacts[]> {
  const { world, dimension, rules, outputDir } = target
  const current = new Map(scan.facts.map((facts) => [regionKey(facts.region), facts]))
  const removals = new Map<RegionFacts, number>()
  await inTurns(scan.facts, (facts) => removals.set(facts, tally(facts, verdicts, report)))
  // Those that need the least room come first, so that a full disk gets some before the larger ones need it.
  const keptIn = (facts: RegionFacts) => facts.chunks.length / CHUNK_FIELDS - removals.get(facts)!
  const regions = scan.facts.toSorted((a, b) => keptIn(a) - keptIn(b)).map(({ region }) => region)
  const visitsAll = rules.sweepOrphans || outputDir !== undefined
  if (visitsAll) regions.push(...regionsWithoutTerrain(dimension.dir))
  const spared = [...landmarks.protected, ...landmarks.forced]
  const sweepIn = (region: Position) => ({
    spared: slotsInAreas(region, spared),
    keepsOwned: rules.keepEntities,
  })

  function* tasks(): Generator<PeelTask> {
    for (const region of regions) {
      const facts = current.get(regionKey(region))
      const remove = slotsWhere(verdicts.of(region), (verdict) => verdict === REMOVE)
      const blend = rules.blendEdges && dimension.id === OVERWORLD ? newEdgesIn(region, verdicts) : []
      if (remove.length === 0 && blend.length === 0 && !visitsAll) {
        step()
        continue
      }
      const recheckThreshold = facts && scan.indexed.has(facts) ? rules.minInhabited : undefined
      yield {
        // Where the scan met a wrong chunk, all count as unreadable, and none is removed or blended.
        permit: { ...transaction.permit(world, dimension, region), isHeaderChecked: true },
        remove,
        lifted: verdicts.lifted.get(regionKey(region))?.filter((slot) => remove.includes(slot)) ?? [],
        blend,
        sweep: rules.sweepOrphans ? sweepIn(region) : undefined,
        stamp: facts?.stamp,
        recheckThreshold,
        outputDir,
      }
    }
  }

  function collect(result: RegionPeeled | Failure, { permit: { region }, remove, lifted }: PeelTask): void {
    step()
    const key = regionKey(region)
    const facts = current.get(key)
    if ('failure' in result) {
      const { code, message } = result.failure
      current.delete(key)
      report.errors.push({
        code,
        message: `${join(dimension.dir, 'region', regionFileName(region))}: ${message}`,
      })
    } else if (result.isSkipped) {
      report.warnings.push(`${regionFileName(region)} is in ${outputDir} already, and was not written again`)
    } else {
      report.chunksRemoved += remove.length
      report.chunksRemovedByQuery += lifted.length
      report.chunksBlended += result.blended
      report.orphansRemoved += result.orphans
      report.bytesRemoved += result.bytesRemoved
      report.undoBytes += result.undoBytes
      if (facts) current.set(key, withoutSlots(facts, remove, result.stamp))
    }
  }

  await workers.each('peel/peel-task.js', tasks(), collect, signal)
  return [...current.values()]
}

/** Adds a region's kept chunks and problems to the report, and returns how many chunks are to go. */
function tally(
  { region, chunks, problems }: RegionFacts,
  verdicts: Verdicts,
  report: DimensionReport,
): number {
  const counts = new Uint16Array(32)
  const slots = verdicts.of(region)
  for (let slot = 0; slot < SLOTS; slot++) counts[slots[slot]!]!++
  for (const [verdict, count] of counts.entries()) {
    const reason = reasonFor(verdict)
    if (reason && count > 0) report.kept[reason] = (report.kept[reason] ?? 0) + count
  }
  report.chunks += chunks.length / CHUNK_FIELDS
  for (const { slot, reason } of problems) {
    if (slots[slot] !== REMOVE) report.problems.push({ ...chunkAt(region, slot), reason })
  }
  return counts[REMOVE]!
}

function newEdgesIn(region: Position, verdicts: Verdicts): number[] {
  return slotsWhere(verdicts.of(region), (verdict) => verdict > REMOVE && verdict !== UNREADABLE).filter(
    (slot) => {
      const { x, z } = chunkAt(region, slot)
      return [-1, 0, 1].some((dx) => [-1, 0, 1].some((dz) => verdicts.at(x + dx, z + dz) === REMOVE))
    },
  )
}

function slotsWhere(verdicts: Uint8Array, matches: (verdict: number) => boolean): number[] {
  const slots: number[] = []
  for (let slot = 0; slot < SLOTS; slot++) if (matches(verdicts[slot]!)) slots.push(slot)
  return slots
}

function regionsWithoutTerrain(dir: string): Position[] {
  const others = [...regionsIn(join(dir, 'entities')), ...regionsIn(join(dir, 'poi'))]
  const byKey = new Map(others.map((region) => [regionKey(region), region]))
  for (const region of regionsIn(join(dir, 'region'))) byKey.delete(regionKey(region))
  return [...byKey.values()]
}
