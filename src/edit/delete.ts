import { UsageError } from '../codec/errors.ts'
import { type Choice, queryOf } from './choice.ts'
import type { RegionEdited } from './region-task.ts'
import type { DeleteCounts, EditReport } from './report.ts'
import { type Edit, editRegions, type WriteOptions } from './run.ts'
import { regionsOfAnyFile } from './survey.ts'
import type { Target } from './target.ts'

/** Removes the chosen chunks with their entities and points of interest. */
export async function deleteChunks(
  target: Target,
  choice: Choice,
  options: WriteOptions = {},
): Promise<EditReport & DeleteCounts> {
  const { query, script, selection } = choice
  if ((query ?? script ?? selection) === undefined) {
    throw new UsageError('no-choice', 'say which chunks to delete, with --query, --selection or --script')
  }
  if ((query ?? script) === undefined && selection?.isInverted && selection.regions.size === 0) {
    const reason = `this inverted selection lists nothing to keep; to delete every chunk, use the query "xPos < 0 OR xPos >= 0"`
    throw new UsageError('bad-selection', reason)
  }
  let orphans = 0
  const edit: Edit<undefined, RegionEdited & DeleteCounts> = {
    description: 'delete',
    module: 'edit/delete-task.js',
    job: undefined,
    regions: () => regionsOfAnyFile(target.dimension.dir),
    onResult(result) {
      orphans += result.orphans
    },
  }
  const report = await editRegions(target, await queryOf(choice), edit, options)
  return { ...report, orphans }
}
