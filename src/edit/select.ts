import { type Choice, queryOf } from './choice.ts'
import type { ToolReport } from './report.ts'
import { matchChunks, type RunOptions } from './run.ts'
import { listedRegions, type Selection, withRadius } from './selection.ts'
import type { Target } from './target.ts'

export interface SelectOptions extends RunOptions {
  /** Also selects the places this many chunks around each match, as far as the choice's selection goes. */
  radius?: number | undefined
}

export interface SelectReport extends ToolReport {
  /** How many the query matched, before the radius was added. */
  chunksMatched: number
}

/** Only reads, and takes no lock. If the report has errors or was interrupted, the selection is incomplete. */
export async function selectChunks(
  target: Target,
  choice: Choice,
  options: SelectOptions = {},
): Promise<{ selection: Selection; report: SelectReport }> {
  const { matching, report } = await matchChunks(target, await queryOf(choice), options)
  const selection = options.radius ? withRadius(matching, options.radius, choice.selection) : matching
  const chunks = listedRegions(selection).reduce((sum, { slots }) => sum + slots.length, 0)
  return { selection, report: { ...report, chunks, chunksMatched: report.chunks } }
}
