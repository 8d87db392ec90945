import './plugins.css'
import { formatCount } from '../../../codec/wording.ts'
import type { PluginInfo } from '../../contract.ts'
import { call } from '../client/api.ts'
import { useAnswer } from '../client/use-answer.ts'
import { formatMilliseconds, formatMoment } from '../format.ts'
import { texts } from '../texts.ts'
import { ActionButton } from '../ui/action-button.tsx'
import { Badge, Empty, Page, Pending, type Tone } from '../ui/layout.tsx'
import { TimeSpan } from '../ui/time.tsx'
import { report } from '../ui/toasts.tsx'

const words = texts.plugins
const TONES: Record<PluginInfo['state'], Tone> = {
  starting: 'busy',
  running: 'good',
  off: 'bad',
  unloaded: 'idle',
}

export function PluginsPage() {
  const asked = useAnswer(() => call('GET /api/plugins'), [], 3000)
  const plugins = asked.answer?.plugins
  const reload = (
    <ActionButton icon="restart" run={() => report(call('POST /api/plugins/reload').finally(asked.reload))}>
      {words.reload}
    </ActionButton>
  )
  return (
    <Page title={words.title} actions={reload}>
      <div class="panel">
        {!plugins && <Pending {...asked} />}
        {plugins?.length === 0 && <Empty icon="plugins" title={words.none} hint={words.noneHint} />}
        {plugins?.map((plugin) => (
          <Plugin key={plugin.name} plugin={plugin} />
        ))}
      </div>
    </Page>
  )
}

function Plugin({ plugin: { name, state, failures, errors, timeMs, loadedAt } }: { plugin: PluginInfo }) {
  return (
    <section class="plugin" aria-label={name}>
      <header>
        <h2>{name}</h2>
        <Badge tone={TONES[state]}>{words.states[state]}</Badge>
      </header>
      <dl>
        <div>
          <dt>{words.time}</dt>
          <dd>{formatMilliseconds(timeMs)}</dd>
        </div>
        <div>
          <dt>{words.failures}</dt>
          <dd class={failures > 0 ? 'bad' : undefined}>{formatCount(failures)}</dd>
        </div>
        <div>
          <dt>{words.loaded}</dt>
          <dd>
            <TimeSpan time={loadedAt} wording={texts.ago} />
          </dd>
        </div>
      </dl>
      {state === 'off' && <p class="notice bad">{words.offHint}</p>}
      {errors.length > 0 && (
        <details open={state === 'off'}>
          <summary>{words.errors}</summary>
          {errors.toReversed().map(({ time, message }, index) => (
            <div key={index}>
              <time class="muted">{formatMoment(time)}</time>
              <pre>{message}</pre>
            </div>
          ))}
        </details>
      )}
    </section>
  )
}
