// Every change to the world goes this way: a dry run, a question that gives its size, and then the change.
import { formatBytes } from '../../../codec/wording.ts'
import type { Trial } from '../../map-contract.ts'
import type { WorldChange } from '../../world-contract.ts'
import { call, type Input } from '../client/api.ts'
import { status } from '../client/socket.ts'
import { Store } from '../client/store.ts'
import { texts } from '../texts.ts'
import { ask } from './confirm.tsx'
import { report, toast } from './toasts.tsx'

type Change =
  `POST /api/map/${'peel' | 'export' | 'delete' | 'paste' | 'chunk'}` | `POST /api/world/${'peel' | 'undo'}`

interface Wording {
  title(chunks: number): string
  detail: string
  action: string
}

const words = texts.map.confirm

/** Counts the changes asked for, so that the history is read again after each. */
export const changesAsked = new Store(0)

export function undo({ id, description }: WorldChange): Promise<boolean> {
  return change('POST /api/world/undo', { id }, words.undo(description))
}

/** Resolves to whether the change was made or queued. */
export async function change<R extends Change>(
  route: R,
  input: Input<R> & Trial,
  { title, detail, action }: Wording,
): Promise<boolean> {
  const trial = await call<Change>(route, { ...input, dryRun: true })
  const { chunks, bytesFreed, notes, error } = trial
  // An undo that puts nothing back still clears the way to the one before.
  if (chunks === 0 && route !== 'POST /api/world/undo') {
    toast([error ?? words.nothing, ...notes].join(' '), 'bad')
    return false
  }
  const known = status.value
  const isQueued = known?.mode === 'server' && known.goal !== 'off'
  const size = bytesFreed
    ? (bytesFreed > 0 ? words.frees : words.adds)(formatBytes(Math.abs(bytesFreed)))
    : ''
  const fields = (
    <>
      {notes.map((note) => (
        <p key={note}>{note}</p>
      ))}
      {error && <div class="notice bad">{error}</div>}
      {isQueued && <p>{words.queued}</p>}
      {isQueued && known.phase === 'running' && (
        <label class="choice">
          <input type="checkbox" name="restart" />
          {texts.changes.restartNow}
        </label>
      )}
    </>
  )
  const answer = await ask({
    title: title(chunks),
    detail: `${size} ${detail}`,
    action,
    isDestructive: route !== 'POST /api/map/export',
    fields,
  })
  if (!answer) return false
  const outcome = await call<Change>(route, input).finally(() => changesAsked.set(changesAsked.value + 1))
  toast(outcome.error ?? outcome.message, outcome.error ? 'bad' : 'good')
  if (answer.has('restart') && outcome.state !== 'done') await report(call('POST /api/restart', {}))
  return !outcome.error
}
