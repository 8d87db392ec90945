import type { ServerStatus } from '../../contract.ts'
import { call } from '../client/api.ts'
import { lookOf } from '../shell/phase.ts'
import { texts } from '../texts.ts'
import { ActionButton } from '../ui/action-button.tsx'
import { ask } from '../ui/confirm.tsx'
import { Card } from '../ui/layout.tsx'
import { TimeSpan } from '../ui/time.tsx'
import { report } from '../ui/toasts.tsx'

const words = texts.server

export function ServerCard({ status }: { status: ServerStatus }) {
  const { phase, goal, percent, isWrapped } = status
  const { label, tone } = lookOf(phase)

  async function stop() {
    const question = { title: words.stopTitle, detail: words.stopDetail(status.players.length) }
    if (await ask({ ...question, action: words.stop, isDestructive: true })) {
      await report(call('POST /api/server/stop'))
    }
  }

  return (
    <Card title={words.title} actions={<span class="muted">{words.version(status.version)}</span>}>
      <div>
        <p class="figure">
          <strong class={`phase ${tone}`} aria-live="polite">
            {label}
          </strong>
          <TimeSpan time={status.phaseSince} wording={words.since} />
        </p>
        <p class="muted">
          {phase === 'recovering' || phase === 'asleep' ? words[phase] : words.address(status.listen)}
        </p>
      </div>
      {percent !== null && (
        <label class="progress">
          <progress max={100} value={percent} />
          {words.peeled(percent)}
        </label>
      )}
      {isWrapped ? (
        <div class="actions">
          {(goal === 'off' || goal === 'sleep') && (
            <ActionButton class="primary" icon="play" run={() => report(call('POST /api/server/start'))}>
              {goal === 'sleep' ? words.wake : words.start}
            </ActionButton>
          )}
          {(goal === 'run' || goal === 'sleep') && (
            <ActionButton icon="stop" run={stop}>
              {words.stop}
            </ActionButton>
          )}
        </div>
      ) : (
        <p class="notice idle">{words.remote}</p>
      )}
    </Card>
  )
}
