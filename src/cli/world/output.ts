import { describeReport, type ToolReport } from '../../edit/report.ts'
import { fail, type JsonOutput, print, printJson } from '../output.ts'

/** Prints a tool's report, and sets the exit status to 1 if it did not finish. `verb` is as `describeReport` takes it. */
export function printReport(
  report: Extract<JsonOutput, ToolReport>,
  verb: [string, string],
  isJson: boolean | undefined,
  textStream: NodeJS.WritableStream = process.stdout,
): void {
  if (isJson) printJson(report)
  else print(describeReport(report, verb), textStream)
  for (const { message } of report.errors) fail(message)
  if (report.interrupted) fail('it was interrupted')
}
