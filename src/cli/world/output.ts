import { printable } from '../../codec/wording.ts'
import { describeReport, type ToolReport } from '../../edit/report.ts'

/** Prints a tool's report, and sets the exit status to 1 if it did not finish. `verb` is as `describeReport` takes it. */
export function printReport(
  report: ToolReport,
  verb: [string, string],
  isJson: boolean | undefined,
  stream: NodeJS.WritableStream = process.stdout,
): void {
  stream.write(`${isJson ? JSON.stringify(report, null, 2) : describeReport(report, verb).join('\n')}\n`)
  const complaints = report.errors.map(({ message }) => message)
  if (report.interrupted) complaints.push('it was interrupted')
  for (const complaint of complaints) process.stderr.write(`russet: ${printable(complaint)}\n`)
  if (complaints.length > 0) process.exitCode = 1
}
