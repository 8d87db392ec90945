// What `info` and `verify` share.
import type { Command } from 'commander'
import { printable } from '../../codec/wording.ts'
import type { SurveyReport } from '../../edit/survey.ts'
import * as value from '../option-values.ts'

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
    .option('--dimension <name>', 'only this one, such as the_nether or mod:name (default: all)')
    .option(
      '--threads <count>',
      'how many threads to use (default: one a core, up to 4)',
      value.wholeNumber(1, 64),
    )
    .option('--json', 'print the report as JSON')
}

/** Sets the exit status to 1 if the report is incomplete. */
export function printSurvey<Report extends SurveyReport<unknown>>(
  report: Report,
  describe: (report: Report) => string[],
  { json }: SurveyFlags,
): void {
  process.stdout.write(`${json ? JSON.stringify(report, null, 2) : describe(report).join('\n')}\n`)
  const [error] = report.dimensions.flatMap(({ errors }) => errors)
  if (!error && !report.interrupted) return
  process.stderr.write(`russet: ${error ? printable(error.message) : 'it was interrupted'}\n`)
  process.exitCode = 1
}
