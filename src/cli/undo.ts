import { type Command, Option } from 'commander'
import { formatBytes, plural, printable } from '../codec/wording.ts'
import type { ChangeSummary, UndoReport } from '../world/undo.ts'

interface Flags {
  list?: boolean
  discard?: boolean
  dryRun?: boolean
  json?: boolean
}

const MAX_LISTED = 20

export function addUndoCommand(program: Command): void {
  program
    .command('undo')
    .description('put back what the last change removed or altered')
    .argument('<world>', 'a world, or a server folder with its worlds')
    .option('--dry-run', 'report what would come back, and change nothing')
    .option('--list', 'list the changes that can be undone')
    .addOption(
      new Option('--discard', 'delete all undo data now, to free its space').conflicts(['list', 'dryRun']),
    )
    .option('--json', 'print the report as JSON')
    .action(run)
}

async function run(path: string, { list, discard, dryRun, json }: Flags): Promise<void> {
  const { discardChanges, listChanges, undoLastChange } = await import('../world/undo.ts')
  const print = (result: unknown, lines: string[]) =>
    process.stdout.write(`${json ? JSON.stringify(result, null, 2) : lines.map(printable).join('\n')}\n`)
  if (list || discard) {
    const changes = list ? listChanges(path) : discardChanges(path)
    const lines = changes.map((change) => `${discard ? 'Discarded: ' : ''}${describeChange(change)}`)
    print(changes, lines.length > 0 ? lines : ['There is no undo data.'])
    return
  }
  const report = await undoLastChange(path, { dryRun })
  print(report, describeUndo(report))
  for (const { message } of report.errors) process.stderr.write(`russet: ${printable(message)}\n`)
  if (report.errors.length > 0) process.exitCode = 1
}

function describeChange({ description, madeAt, expiresAt, bytes }: ChangeSummary): string {
  return `${description} of ${madeAt}, ${formatBytes(bytes)}, until ${expiresAt}`
}

function describeUndo({
  change,
  dryRun,
  chunksRestored,
  leftAlone,
  errors,
  earlierChanges,
}: UndoReport): string[] {
  const more = leftAlone.length - MAX_LISTED
  return [
    `${dryRun ? 'Would restore' : 'Restored'} ${plural(chunksRestored, 'chunk')} from the ${change.description} of ${change.madeAt}.`,
    ...leftAlone
      .slice(0, MAX_LISTED)
      .map(({ dir, x, z }) => `  chunk ${x},${z} in ${dir} is left alone: it has been inhabited since`),
    ...(more > 0 ? [`  and ${more} more`] : []),
    ...(errors.length > 0
      ? [`${plural(errors.length, 'region')} could not be restored; undo again to retry.`]
      : []),
    ...(earlierChanges > 0 ? [`${plural(earlierChanges, 'earlier change')} can still be undone.`] : []),
  ]
}
