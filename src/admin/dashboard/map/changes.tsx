// Every change to the world goes this way: a dry run, a question that gives its size, and then the change.
import { formatBytes } from '../../../codec/wording.ts'
import type { Done } from '../../contract.ts'
import type { Outcome } from '../../map-contract.ts'
import type { WorldChange } from '../../world-contract.ts'
import { call, send } from '../client/api.ts'
import { status } from '../client/socket.ts'
import { Store } from '../client/store.ts'
import { texts } from '../texts.ts'
import { ask } from '../ui/confirm.tsx'
import { report, toast } from '../ui/toasts.tsx'
import { type Input, request } from './requests.ts'

type Change = `POST /api/map/${'peel' | 'export' | 'delete' | 'paste' | 'chunk'}`

interface Wording {
  title(chunks: number): string
  detail: string
  action: string
}

const words = texts.map.confirm

/** Counts the changes asked for, so that the history is read again after each. */
export const changesAsked = new Store(0)

/** Resolves to whether the change was made or queued. */
export async function change<R extends Change>(
  route: R,
  input: Input<R>,
  wording: Wording,
): Promise<boolean> {
  const trial = await request(route, Object.assign({ dryRun: true }, input))
  return confirmed(trial, wording, () => request(route, input), route !== 'POST /api/map/export')
}

export async function undo({ id, description }: WorldChange): Promise<void> {
  const trial = await request('GET /api/world/undo', { id })
  const init = { method: 'POST', body: JSON.stringify({ id }), signal: null }
  const run = async () => (await send('/api/world/undo', init)).json()
  await confirmed(trial, words.undo(description), run, true, true)
}

async function confirmed(
  trial: Outcome,
  { title, detail, action }: Wording,
  run: () => Promise<Done & Partial<Outcome>>,
  isDestructive: boolean,
  mayBeEmpty = false,
): Promise<boolean> {
  const { chunks, bytesFreed, notes, error } = trial
  if (chunks === 0 && !mayBeEmpty) {
    toast([error ?? words.nothing, ...notes].join(' '), 'bad')
    return false
  }
  const known = status.value
  const isQueued = known?.mode === 'server' && isDestructive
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
    isDestructive,
    fields,
  })
  if (!answer) return false
  const outcome = await run().finally(() => changesAsked.set(changesAsked.value + 1))
  toast(outcome.error ?? outcome.message, outcome.error ? 'bad' : 'good')
  if (answer.has('restart') && outcome.state !== 'done') await report(call('POST /api/restart', {}))
  return !outcome.error
}
