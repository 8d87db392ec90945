// The tools' reports, each boiled down to the same few facts.
import { plural } from '../../codec/wording.ts'
import type { EditReport, ImportCounts } from '../../edit/report.ts'
import type { PeelReport } from '../../peel/report.ts'
import type { UndoReport } from '../../world/undo.ts'

export interface Result {
  /** Such as `delete 40 chunks in world`. */
  description: string
  chunks: number
  bytesFreed: number | null
  notes: string[]
  error: string | null
  /** Whether an edit passed over some of the chunks that were chosen. */
  hasGaps?: boolean
}

const MAX_NOTES = 10

export function ofPeel(
  { chunksRemoved, bytesRemoved, dimensions, interrupted }: PeelReport,
  description: string,
): Result {
  return {
    description,
    chunks: chunksRemoved,
    bytesFreed: bytesRemoved,
    notes: dimensions.flatMap(({ warnings }) => warnings).slice(0, MAX_NOTES),
    error: errorOf({ errors: dimensions.flatMap(({ errors }) => errors), interrupted }),
  }
}

export function ofEdit(
  report: EditReport & Partial<ImportCounts>,
  verb: string,
  where: string,
  inhabited = 0,
): Result {
  const counts: [number | undefined, string][] = [
    [inhabited, 'Spared, as players have been there since this was asked for'],
    [report.chunksProtected, 'Spared, as protected'],
    [report.chunksInTheWay, 'Skipped, as a chunk is in the way'],
    [report.chunksCut, 'Cut off at the top or the bottom of the world'],
    [
      report.chunksUninhabited,
      'Never inhabited, so that a later peel may remove them unless they are protected',
    ],
    [report.chunksLeftAlone, 'Left alone'],
  ]
  return {
    description: `${verb} ${plural(report.chunks, 'chunk')} ${where}`,
    chunks: report.chunks,
    bytesFreed: report.bytesRemoved,
    notes: [
      ...counts.flatMap(([count, note]) => (count ? `${note}: ${plural(count, 'chunk')}.` : [])),
      ...report.problems.slice(0, MAX_NOTES).map(({ x, z, reason }) => `Chunk ${x},${z}: ${reason}.`),
    ],
    error: errorOf(report),
    hasGaps: inhabited + report.chunksProtected + (report.chunksInTheWay ?? 0) + report.chunksLeftAlone > 0,
  }
}

export function ofUndo(report: UndoReport): Result {
  const { change, chunksRestored, leftAlone } = report
  return {
    description: `undo the ${change.description}`,
    chunks: chunksRestored,
    bytesFreed: null,
    notes: [
      ...(leftAlone.length > 0 ? [`Left alone, as in use since: ${plural(leftAlone.length, 'chunk')}.`] : []),
      ...(change.description === 'peel'
        ? ['A later peel takes these chunks again, unless you protect them.']
        : []),
    ],
    error: errorOf(report),
  }
}

function errorOf({
  errors,
  interrupted,
}: {
  errors: { message: string }[]
  interrupted: boolean
}): string | null {
  const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : ''
  return errors[0] ? errors[0].message + more : interrupted ? 'it was stopped early' : null
}
