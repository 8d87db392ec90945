import type { ServerStatus } from '../../contract.ts'
import { call } from '../client/api.ts'
import { formatMoment, formatSpan } from '../format.ts'
import { texts } from '../texts.ts'
import { ActionButton } from '../ui/action-button.tsx'
import { ask } from '../ui/confirm.tsx'
import { Card } from '../ui/layout.tsx'
import { TimeSpan } from '../ui/time.tsx'
import { report } from '../ui/toasts.tsx'

const words = texts.restart
const RESTART_MINUTES = [0, 1, 5, 15]
const POSTPONE_MINUTES = [15, 30, 60, 180]

export function RestartCard({ status: { nextRestart: next, phase, players } }: { status: ServerStatus }) {
  return (
    <Card title={words.title}>
      <div>
        <p class="figure">
          <strong>{next ? <TimeSpan time={next.latest} wording={words.in} isAhead /> : words.none}</strong>
        </p>
        <p class="muted">{next ? timeOf(next) : words.noneHint}</p>
      </div>
      <div class="actions">
        <ActionButton
          class="primary"
          icon="restart"
          disabled={phase !== 'running' && phase !== 'asleep'}
          run={() => restart(players.length)}
        >
          {words.restart}
        </ActionButton>
        {next && (
          <>
            <ActionButton run={postpone}>{words.postpone}</ActionButton>
            <ActionButton run={cancel}>{words.cancel}</ActionButton>
          </>
        )}
      </div>
    </Card>
  )
}

function timeOf({ earliest, latest }: NonNullable<ServerStatus['nextRestart']>): string {
  return earliest === latest
    ? formatMoment(latest)
    : words.window(formatMoment(earliest), formatMoment(latest))
}

async function restart(players: number): Promise<void> {
  const wording = (minutes: number) => (minutes ? words.in(formatSpan(minutes * 60_000)) : words.now)
  const answer = await ask({
    title: words.restartTitle,
    detail: words.restartDetail(players),
    action: words.restart,
    fields: <Minutes label={words.when} choices={RESTART_MINUTES} wording={wording} />,
  })
  if (!answer) return
  const minutes = Number(answer.get('minutes'))
  await report(call('POST /api/restart', minutes ? { in: `${minutes}m` } : {}))
}

async function postpone(): Promise<void> {
  const wording = (minutes: number) => formatSpan(minutes * 60_000)
  const answer = await ask({
    title: words.postponeTitle,
    detail: words.postponeDetail,
    action: words.postpone,
    fields: <Minutes label={words.by} choices={POSTPONE_MINUTES} wording={wording} />,
  })
  if (answer) await report(call('POST /api/restart/postpone', { by: `${answer.get('minutes')}m` }))
}

async function cancel(): Promise<void> {
  if (await ask({ title: words.cancelTitle, detail: words.cancelDetail, action: words.cancelAction })) {
    await report(call('POST /api/restart/cancel'))
  }
}

function Minutes(props: { label: string; choices: number[]; wording(minutes: number): string }) {
  return (
    <fieldset class="segments">
      <legend>{props.label}</legend>
      {props.choices.map((minutes, index) => (
        <label key={minutes}>
          <input type="radio" name="minutes" value={minutes} defaultChecked={index === 0} />
          {props.wording(minutes)}
        </label>
      ))}
    </fieldset>
  )
}
