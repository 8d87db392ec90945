import { join } from 'node:path'
import { formatCount, plural, printable } from '../codec/wording.ts'
import { slotOf } from '../region/coordinates.ts'
import { STORES } from '../world/layout.ts'
import { MAX_PROBLEMS } from './report.ts'
import type { RunOptions } from './run.ts'
import { externalChunksIn, type SurveyReport, type SurveyTask, survey } from './survey.ts'
import type { Target } from './target.ts'
import type { DamageKind, Finding, OrphanKind, RegionVerified, VerifyTask } from './verify-task.ts'

export interface DimensionVerified {
  /** How many were checked, in all three folders. */
  chunks: number
  damageCount: number
  /** The first thousand, by file and place. */
  damage: Finding<DamageKind>[]
  /** Orphans are leftovers, and no damage. */
  orphanCount: number
  orphans: Finding<OrphanKind>[]
}

/** This is what `--json` prints, so its fields are a promise. */
export type VerifyReport = SurveyReport<DimensionVerified>

const MAX_LISTED = { damage: 50, orphan: 5 }

export function verifyWorld(targets: Target[], options: RunOptions = {}): Promise<VerifyReport> {
  const empty = (): DimensionVerified => ({
    chunks: 0,
    damageCount: 0,
    damage: [],
    orphanCount: 0,
    orphans: [],
  })
  return survey(targets, { module: 'edit/verify-task.js', empty, prepare, add }, options)
}

/** The report for people. */
export function describeVerification({ dimensions }: VerifyReport): string[] {
  return dimensions
    .flatMap(({ world, dimension, chunks, damage, damageCount, orphans, orphanCount, errors }) => {
      const verdict = [
        `checked ${plural(chunks, 'chunk')}`,
        damageCount > 0 ? plural(damageCount, 'fault') : errors.length > 0 ? 'incomplete' : 'no damage',
        ...(orphanCount > 0 ? [plural(orphanCount, 'orphan')] : []),
      ]
      return [
        `${world} ${dimension}: ${verdict.join(', ')}`,
        ...errors.map(({ message }) => `  error: ${message}`),
        ...listed('damage', damage, damageCount),
        ...listed('orphan', orphans, orphanCount),
      ]
    })
    .map(printable)
}

function listed(label: keyof typeof MAX_LISTED, findings: Finding<string>[], count: number): string[] {
  const lines = findings
    .slice(0, MAX_LISTED[label])
    .map(
      ({ file, x, z, reason }) =>
        `  ${label}: ${file}${x === undefined ? '' : `, chunk ${x},${z}`}: ${reason}`,
    )
  return count > lines.length
    ? [...lines, `  and ${formatCount(count - lines.length)} more; see --json`]
    : lines
}

function prepare({ dimension }: Target) {
  const external = STORES.flatMap((store) =>
    externalChunksIn(join(dimension.dir, store)).map((chunk) => ({ store, ...chunk })),
  )
  return (task: SurveyTask): VerifyTask => {
    const externals: VerifyTask['externals'] = { region: [], entities: [], poi: [] }
    for (const { store, x, z } of external)
      if (x >> 5 === task.region.x && z >> 5 === task.region.z) externals[store].push(slotOf(x, z))
    return { ...task, externals }
  }
}

function add(report: DimensionVerified, { chunks, damage, orphans }: RegionVerified): void {
  report.chunks += chunks
  report.damageCount += damage.length
  report.damage = firstOf(report.damage, damage)
  report.orphanCount += orphans.length
  report.orphans = firstOf(report.orphans, orphans)
}

/** In a fixed order, whichever thread finishes first. */
function firstOf<Kind>(earlier: Finding<Kind>[], added: Finding<Kind>[]): Finding<Kind>[] {
  if (added.length === 0) return earlier
  return [...earlier, ...added]
    .sort((a, b) => Number(a.file > b.file) - Number(a.file < b.file) || a.x! - b.x! || a.z! - b.z! || 0)
    .slice(0, MAX_PROBLEMS)
}
