import { formatBytes, formatCount, plural, printable } from '../codec/wording.ts'
import type { Position } from '../region/coordinates.ts'
import { KEEP_REASONS, type KeepReason } from './verdicts.ts'

/** This is what `--json` prints, so its fields are a promise. */
export interface PeelReport {
  dryRun: boolean
  /** Some dimension was refused or had errors. */
  failed: boolean
  /** It was stopped early. What it had done by then stands, and can be undone. */
  interrupted: boolean
  chunksRemoved: number
  /** By how much the worlds shrank. */
  bytesRemoved: number
  bytesFreedNow: number
  /** Held by undo data until `undoExpiresAt`. */
  bytesFreedLater: number
  undoExpiresAt?: string | undefined
  dimensions: DimensionReport[]
  warnings: string[]
}

export interface DimensionReport {
  world: string
  dimension: string
  dir: string
  status: 'peeled' | 'skipped' | 'failed'
  skipReason?: string | undefined
  /** How many there were before. */
  chunks: number
  chunksRemoved: number
  bytesRemoved: number
  undoBytes: number
  kept: Partial<Record<KeepReason, number>>
  /** Those of the removed chunks that were above the threshold. */
  chunksRemovedByQuery: number
  chunksBlended: number
  orphansRemoved: number
  /** Chunks that stay because they could not be judged. */
  problems: (Position & { reason: string })[]
  errors: { code: string; message: string }[]
  warnings: string[]
}

export const REASON_LABELS: Record<KeepReason, string> = {
  unreadable: 'unreadable',
  'no-counter': 'without InhabitedTime',
  inhabited: 'inhabited',
  protected: 'protected',
  forced: 'force-loaded',
  recent: 'saved recently',
  oversized: 'with an oversized sidecar',
  query: 'by the query',
  'query-unknown': 'that the query could not judge',
  margin: 'in the margin',
  spawn: 'at the spawn',
  player: 'near a player',
  portal: 'at a portal',
  'end-island': 'on the main island',
  entity: 'with a named or tamed entity',
  structure: 'in a structure',
}
const MAX_LISTED = 10

/** The report for people. The last line is the total. */
export function describeReport(report: PeelReport): string[] {
  return [
    ...report.dimensions.flatMap((dimension) => describeDimension(dimension, report.dryRun)),
    ...report.warnings.map((warning) => `Warning: ${warning}`),
    describeTotal(report),
  ].map(printable)
}

function describeDimension(report: DimensionReport, isDryRun: boolean): string[] {
  const removed = isDryRun ? 'would remove' : 'removed'
  const title = `${report.world} ${report.dimension}`
  if (report.status === 'skipped') return [`${title}: skipped (${report.skipReason})`]
  const kept = KEEP_REASONS.filter((reason) => report.kept[reason]).map(
    (reason) => `${formatCount(report.kept[reason]!)} ${REASON_LABELS[reason]}`,
  )
  const status = report.status === 'failed' ? 'failed, ' : isDryRun ? '' : 'peeled, '
  const amount = `${formatCount(report.chunksRemoved)} of ${plural(report.chunks, 'chunk')}`
  const details = [
    ...(kept.length > 0 ? [`kept ${kept.join(', ')}`] : []),
    ...(report.chunksRemovedByQuery > 0
      ? [`${removed} ${plural(report.chunksRemovedByQuery, 'inhabited chunk')} by the query`]
      : []),
    ...(report.chunksBlended > 0 ? [`marked ${plural(report.chunksBlended, 'chunk')} for blending`] : []),
    ...(report.orphansRemoved > 0
      ? [`${removed} the leftovers of ${plural(report.orphansRemoved, 'missing chunk')}`]
      : []),
    ...atMost(report.problems.map(({ x, z, reason }) => `chunk ${x},${z} stays: ${reason}`)),
    ...atMost(report.warnings.map((warning) => `warning: ${warning}`)),
    ...atMost(report.errors.map(({ message }) => `error: ${message}`)),
  ]
  const summary =
    report.status === 'failed' && report.chunksRemoved === 0
      ? 'failed, nothing removed'
      : `${status}${removed} ${amount} (${formatBytes(report.bytesRemoved)})`
  return [`${title}: ${summary}`, ...details.map((line) => `  ${line}`)]
}

function describeTotal(report: PeelReport): string {
  const amount = `${plural(report.chunksRemoved, 'chunk')} (${formatBytes(report.bytesRemoved)})`
  if (report.dryRun) return `Dry run: would remove ${amount}. Nothing was changed.`
  const total = `${report.interrupted ? 'Stopped early. ' : ''}Removed ${amount}`
  if (report.bytesFreedLater === 0) return `${total}.`
  const later = `${formatBytes(report.bytesFreedLater)} when the undo data expires on ${report.undoExpiresAt?.slice(0, 10)}`
  return `${total}: ${formatBytes(report.bytesFreedNow)} is free now, and ${later}.`
}

function atMost(lines: string[]): string[] {
  const more = lines.length - MAX_LISTED
  return more > 0
    ? [...lines.slice(0, MAX_LISTED), `and ${more} more, which russet peel --json lists`]
    : lines
}
