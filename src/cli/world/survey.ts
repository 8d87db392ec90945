// What `info` and `verify` share.
import type { Command } from 'commander'
import type { SurveyReport } from '../../edit/survey.ts'
import * as value from '../option-values.ts'
import { fail, type JsonOutput, print, printJson } from '../output.ts'

export interface SurveyFlags {
  dimension?: string
  threads?: number
  json?: boolean
}

/** A subcommand that reads every dimension. Its action is given `dir` and the flags. */
export function addSurvey(world: Command, name: string, description: string): Command {
  return world
    .command(name)
    .description(description)
    .argument('<dir>', 'a world, a server folder, or the folder of one dimension')
    .option('--dimension <name>', 'only this one, such as the_nether or mod:name (default: all)', value.once)
    .addOption(value.threadsOption())
    .option('--json', 'print the report as JSON')
}

/** Sets the exit status to 1 if the report is incomplete. */
export function printSurvey<Report extends Extract<JsonOutput, SurveyReport<unknown>>>(
  report: Report,
  describe: (report: Report) => string[],
  { json }: SurveyFlags,
): void {
  if (json) printJson(report)
  else print(describe(report))
  const [error] = report.dimensions.flatMap(({ errors }) => errors)
  if (error || report.interrupted) fail(error?.message ?? 'it was interrupted')
}
