import { UsageError } from '../codec/errors.ts'
import { type Choice, queryOf } from './choice.ts'
import type { EditReport } from './report.ts'
import { editRegions, type WriteOptions } from './run.ts'
import type { Target } from './target.ts'

/** Removes the chosen chunks with their entities and points of interest. */
export async function deleteChunks(
  target: Target,
  choice: Choice,
  options: WriteOptions = {},
): Promise<EditReport> {
  if ((choice.query ?? choice.script ?? choice.selection) === undefined) {
    throw new UsageError('no-choice', 'say which chunks to delete, with --query, --selection or --script')
  }
  const edit = { description: 'delete', module: 'edit/delete-task.js', job: undefined }
  return editRegions(target, await queryOf(choice), edit, options)
}
