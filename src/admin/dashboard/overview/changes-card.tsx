import { useState } from 'preact/hooks'
import { formatBytes } from '../../../codec/wording.ts'
import type { QueuedChange, WorldChange, WorldHistory } from '../../world-contract.ts'
import { call } from '../client/api.ts'
import type { Asked } from '../client/use-answer.ts'
import { formatMoment } from '../format.ts'
import { texts } from '../texts.ts'
import { ActionButton } from '../ui/action-button.tsx'
import { change as askFor, undo } from '../ui/changes.tsx'
import { Badge, Card, Empty, Pending } from '../ui/layout.tsx'
import { report } from '../ui/toasts.tsx'

const words = texts.changes
const SHOWN_AT_FIRST = 5

interface Props {
  history: Asked<WorldHistory>
  offersPeel?: boolean
}

export function ChangesCard({ history, offersPeel = true }: Props) {
  const [showsAll, setShowsAll] = useState(false)
  const { changes = [], queued = [] } = history.answer ?? {}

  const peel = () => askFor('POST /api/world/peel', {}, words.peelAll)
  const unqueue = (id: string) => report(call('POST /api/world/cancel', { id }).finally(history.reload))

  const peelButton = offersPeel && history.answer && (
    <ActionButton class="small" disabled={queued.some(({ kind }) => kind === 'peel')} run={peel}>
      {words.peel}
    </ActionButton>
  )
  return (
    <Card title={words.title} actions={peelButton}>
      {!history.answer && <Pending {...history} />}
      {history.answer && changes.length + queued.length === 0 && (
        <Empty icon="undo" title={words.none} hint={words.noneHint} />
      )}
      <ul class="rows">
        {queued.map((change) => (
          <li key={`queued ${change.id}`}>
            <div class="what">
              <strong>{titleOf(change)}</strong> <Badge tone="busy">{words.queued}</Badge>
            </div>
            <ActionButton
              class="small"
              label={words.unqueueChange(titleOf(change))}
              run={() => unqueue(change.id)}
            >
              {words.unqueue}
            </ActionButton>
          </li>
        ))}
        {changes.slice(0, showsAll ? undefined : SHOWN_AT_FIRST).map((change) => (
          <Change key={change.id} change={change} />
        ))}
      </ul>
      {!showsAll && changes.length > SHOWN_AT_FIRST && (
        <button type="button" class="quiet small" onClick={() => setShowsAll(true)}>
          {words.showAll(changes.length)}
        </button>
      )}
    </Card>
  )
}

function Change({ change }: { change: WorldChange }) {
  const { error, isUndone, canUndo, undoExpiresAt } = change
  return (
    <li>
      <div class="what">
        <strong>{titleOf(change)}</strong> {isUndone && <Badge tone="idle">{words.undone}</Badge>}{' '}
        {error !== null && <Badge tone="bad">{words.failed}</Badge>}
        <p class="facts">
          {factsOf(change).map((fact) => (
            <span key={fact}>{fact}</span>
          ))}
        </p>
        {error && <p>{error}</p>}
        {canUndo && undoExpiresAt && <p>{words.undoableUntil(formatMoment(undoExpiresAt))}</p>}
      </div>
      {canUndo && (
        <ActionButton class="small" icon="undo" run={() => undo(change)}>
          {words.undo}
        </ActionButton>
      )}
    </li>
  )
}

function titleOf({ kind, description }: QueuedChange): string {
  return description === kind ? words.kinds[kind] : description.replace(/^./, (first) => first.toUpperCase())
}

function factsOf({ time, chunks, bytesFreed }: WorldChange): string[] {
  const facts = [formatMoment(time)]
  if (chunks !== null) facts.push(words.chunks(chunks))
  if (bytesFreed) facts.push((bytesFreed > 0 ? words.freed : words.grew)(formatBytes(Math.abs(bytesFreed))))
  return facts
}
