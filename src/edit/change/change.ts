import { type Choice, queryOf } from '../choice.ts'
import { loadScript } from '../query/script.ts'
import type { EditReport } from '../report.ts'
import { editRegions, type WriteOptions } from '../run.ts'
import type { Target } from '../target.ts'
import type { ChangeJob } from './change-task.ts'
import { parseFields } from './fields.ts'

export interface ChangeOptions extends WriteOptions {
  /** Also sets the tags that a chunk lacks. */
  force?: boolean | undefined
}

/** Sets fields such as `InhabitedTime = 0, Biome = plains` in the chosen chunks, and counts those that differ then. */
export async function changeChunks(
  target: Target,
  choice: Choice,
  fields: string,
  options: ChangeOptions = {},
): Promise<EditReport> {
  const job: ChangeJob = { fields: parseFields(fields), isForced: options.force ?? false }
  for (const { name, value } of job.fields) if (name === 'Script' || name === 'Custom') loadScript(value)
  const edit = { description: 'change', module: 'edit/change/change-task.js', job }
  return editRegions(target, await queryOf(choice), edit, options)
}
