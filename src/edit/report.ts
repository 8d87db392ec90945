import { formatBytes, formatCount, plural, printable } from '../codec/wording.ts'
import type { Position } from '../region/coordinates.ts'
import type { Target } from './target.ts'

/** What every world tool reports. This is what `--json` prints, so its fields are a promise. */
export interface ToolReport {
  world: string
  dimension: string
  dir: string
  /** It was stopped early. What it had changed by then stands, and can be undone. */
  interrupted: boolean
  /** How many it selected, deleted, exported or changed. */
  chunks: number
  /** How many it left alone because it could not judge or handle them. */
  chunksLeftAlone: number
  /** Some of those, up to a thousand. */
  problems: (Position & { reason: string })[]
  /** The regions that failed as a whole, and the first failure of a script. */
  errors: { code: string; message: string }[]
}

export interface EditReport extends ToolReport {
  dryRun: boolean
  /** How many were chosen but spared, since `chunks.protected` or a plugin protects them. */
  chunksProtected: number
  /** By how much the world shrank; negative if it grew. */
  bytesRemoved: number
  undoBytes: number
  undoExpiresAt?: string | undefined
}

export interface ImportCounts {
  /** How many were not imported because the target has a chunk there. */
  chunksInTheWay: number
  /** How many lost blocks above or below the world. */
  chunksCut: number
  /** How many of the imported have an InhabitedTime of 0, so that a peel may remove them. */
  chunksUninhabited: number
}

export interface DeleteCounts {
  /** How many places without terrain were cleared of their entities and points of interest. */
  orphans: number
}

type ToolCounts = ImportCounts & DeleteCounts

const NOTES: [keyof ToolCounts, string][] = [
  ['orphans', 'more with only entities or points of interest'],
  ['chunksInTheWay', 'skipped where the target has a chunk; --overwrite replaces those'],
  ['chunksCut', 'cut off at the top or the bottom of the world'],
  ['chunksUninhabited', 'never inhabited, which the next peel may remove; see --inhabited-time'],
]

export const MAX_PROBLEMS = 1000
const MAX_LISTED = 10

export function emptyReport({ world, dimension }: Target): ToolReport {
  const counts = { interrupted: false, chunks: 0, chunksLeftAlone: 0, problems: [], errors: [] }
  return { world: world.name, dimension: dimension.id, dir: dimension.dir, ...counts }
}

/** For a tool that works in several passes. */
export function addToReport(report: ToolReport, part: ToolReport): void {
  report.chunks += part.chunks
  report.chunksLeftAlone += part.chunksLeftAlone
  report.problems = [...report.problems, ...part.problems].slice(0, MAX_PROBLEMS)
  report.errors.push(...part.errors)
}

/** The report for people. `verb` is what the tool does, such as `['delete', 'deleted']`. */
export function describeReport(report: ToolReport | EditReport, verb: [string, string]): string[] {
  const { chunks, chunksLeftAlone, problems } = report
  const edit = 'dryRun' in report ? report : undefined
  const done = edit?.dryRun ? `would ${verb[0]}` : verb[1]
  const size = edit?.bytesRemoved ? ` (${formatBytes(Math.abs(edit.bytesRemoved))})` : ''
  const lines = [`${report.world} ${report.dimension}: ${done} ${plural(chunks, 'chunk')}${size}`]
  if (edit?.chunksProtected) {
    lines.push(
      `  spared ${formatCount(edit.chunksProtected)} that chunks.protected or a plugin protects; --ignore-protected includes them`,
    )
  }
  for (const [field, note] of NOTES) {
    const count = (report as Partial<ToolCounts>)[field]
    if (count) lines.push(`  ${formatCount(count)} ${note}`)
  }
  if (chunksLeftAlone > 0) lines.push(`  left ${plural(chunksLeftAlone, 'chunk')} alone:`)
  for (const { x, z, reason } of problems.slice(0, MAX_LISTED)) lines.push(`    chunk ${x},${z}: ${reason}`)
  if (chunksLeftAlone > MAX_LISTED) lines.push(`    and ${formatCount(chunksLeftAlone - MAX_LISTED)} more`)
  if (report.interrupted) lines.push('Stopped early.')
  if (edit?.dryRun) lines.push('Dry run: nothing was changed.')
  if (edit?.undoExpiresAt) {
    lines.push(
      `russet undo can reverse this until ${edit.undoExpiresAt.slice(0, 10)}; its data takes ${formatBytes(edit.undoBytes)}.`,
    )
  }
  return lines.map(printable)
}
