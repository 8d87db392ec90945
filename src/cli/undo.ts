import { type Command, Option } from 'commander'
import { formatBytes, formatCount, plural } from '../codec/wording.ts'
import type { ChangeSummary, UndoReport } from '../world/undo.ts'
import { runLongTask } from './long-task.ts'
import * as value from './option-values.ts'
import { fail, print, printJson } from './output.ts'

interface Flags {
  list?: boolean
  discard?: boolean
  dryRun?: boolean
  json?: boolean
}

const MAX_LISTED = 20
const REASONS: Record<UndoReport['leftAlone'][number]['reason'], string> = {
  inhabited: 'it has been inhabited since',
  entity: 'a named or tamed entity has come there since',
  unreadable: 'what is there now cannot be read',
}

export function addUndoCommand(program: Command): void {
  program
    .command('undo')
    .description('put back what the last change removed or altered')
    .argument('<dir>', 'a world, or a server folder with its worlds', value.path)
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
  if (list || discard) {
    const changes = list ? listChanges(path) : discardChanges(path)
    const lines = changes.map((change) => `${discard ? 'Discarded: ' : ''}${describeChange(change)}`)
    if (json) printJson(changes)
    else print(lines.length > 0 ? lines : ['There is no undo data.'])
    return
  }
  const report = await runLongTask('Undoing', (task) => undoLastChange(path, { dryRun, ...task }))
  if (json) printJson(report)
  else print(describeUndo(report))
  for (const { message } of report.errors) fail(message)
  if (report.interrupted) fail('the undo was interrupted')
}

function describeChange({ description, madeAt, expiresAt, state, bytes }: ChangeSummary): string {
  const facts = [`${description} of ${madeAt}`, formatBytes(bytes)]
  if (state === 'undone') facts.push('undone but for the chunks that were left alone')
  if (expiresAt) facts.push(`${state === 'expired' ? 'expired at' : 'until'} ${expiresAt}`)
  return facts.join(', ')
}

function describeUndo(report: UndoReport): string[] {
  const { change, leftAlone, errors, earlierChanges } = report
  const restored = `${report.dryRun ? 'Would restore' : 'Restored'} ${plural(report.chunksRestored, 'chunk')}`
  const lines = [`${restored} from the ${change.description} of ${change.madeAt}.`]
  for (const { dir, x, z, reason } of leftAlone.slice(0, MAX_LISTED)) {
    lines.push(`  chunk ${x},${z} in ${dir} is left alone: ${REASONS[reason]}`)
  }
  if (leftAlone.length > MAX_LISTED) {
    lines.push(`  and ${formatCount(leftAlone.length - MAX_LISTED)} more, which --json lists`)
  }
  const until = change.expiresAt ? ` until ${change.expiresAt}` : ''
  for (const folder of report.oldChunksIn)
    lines.push(`The old chunks for those places are kept${until} in ${folder}`)
  if (errors.length > 0)
    lines.push(`${plural(errors.length, 'region')} could not be restored; undo again to retry.`)
  if (report.interrupted) lines.push('Stopped early; undo again for the rest.')
  if (earlierChanges > 0) lines.push(`${plural(earlierChanges, 'earlier change')} can still be undone.`)
  return lines
}
