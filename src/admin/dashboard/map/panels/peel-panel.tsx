import { useMemo } from 'preact/hooks'
import { parseTicks } from '../../../../codec/duration.ts'
import { formatBytes } from '../../../../codec/wording.ts'
import { useStore } from '../../client/store.ts'
import { texts } from '../../texts.ts'
import { ActionButton } from '../../ui/action-button.tsx'
import { change } from '../../ui/changes.tsx'
import { Pending } from '../../ui/layout.tsx'
import { formatTicks, spellTicks } from '../numbers.ts'
import { selectGoing, totalsAt } from '../preview.ts'
import { refresh, select, show, state, thresholdOf, update } from '../state.ts'
import { Check, Entry } from './fields.tsx'

const words = texts.map.peel
const STOPS = '0 5 1s 2s 3s 5s 10s 15s 20s 30s 45s 1m 2m 3m 5m 10m 15m 20m 30m 1h 2h 5h 10h 24h'
  .split(' ')
  .map(parseTicks)

export function PeelPanel() {
  const now = useStore(state)
  const { dimension, preview, error, isScanning, shows } = now
  const threshold = thresholdOf(now)
  const totals = useMemo(() => preview && totalsAt(preview, threshold), [preview, threshold])
  if (error) return <Pending error={error} reload={() => refresh()} />
  if (!preview || !totals) return <Scanning />

  const stops = [...new Set([...STOPS, preview.minInhabited, threshold])].sort((a, b) => a - b)
  const setThreshold = (ticks: number) => update({ threshold: ticks, shows: { ...shows, peel: true } })
  const peel = () =>
    change(
      'POST /api/map/peel',
      { dimension, minInhabited: threshold },
      texts.map.confirm.peel(formatTicks(threshold)),
    )
  return (
    <>
      {preview.refusal && <p class="notice bad">{preview.refusal}</p>}
      <section class="yield" aria-live="polite" aria-busy={isScanning}>
        <p>
          <strong>{formatBytes(totals.bytes)}</strong> {words.freed}
        </p>
        <div class="share">
          <div style={{ width: `${(100 * totals.chunks) / (totals.all || 1)}%` }} />
        </div>
        <p>{words.going(totals.chunks, totals.all)}</p>
      </section>
      <section>
        <div class="threshold">
          <Entry
            label={words.threshold}
            value={spellTicks(threshold)}
            set={(text) => setThreshold(parseTicks(text))}
          />
        </div>
        <input
          type="range"
          aria-label={words.slider}
          aria-valuetext={formatTicks(threshold)}
          max={stops.length - 1}
          value={stops.indexOf(threshold)}
          onInput={({ currentTarget }) => setThreshold(stops[currentTarget.valueAsNumber]!)}
        />
        <p class="hint">{words.hint(formatTicks(preview.minInhabited))}</p>
        <Check label={words.show} isOn={shows.peel} set={(peel) => show({ peel })} />
      </section>
      <div class="button-grid">
        <button
          type="button"
          disabled={totals.chunks === 0}
          onClick={() => select(selectGoing(preview, threshold), 'replace')}
        >
          {words.select}
        </button>
        <ActionButton class="primary" disabled={totals.chunks === 0} run={peel}>
          {words.peel}
        </ActionButton>
      </div>
      {preview.warnings.map((warning) => (
        <p key={warning} class="notice busy">
          {warning}
        </p>
      ))}
    </>
  )
}

function Scanning() {
  return (
    <div class="empty" role="status">
      <span class="spinner" />
      {words.scanning}
    </div>
  )
}
