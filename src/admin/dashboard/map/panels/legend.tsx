import { useStore } from '../../client/store.ts'
import { texts } from '../../texts.ts'
import { COLOURS, RAMP } from '../canvas/colours.ts'
import { formatMeasure, isLogarithmic } from '../numbers.ts'
import { state } from '../state.ts'

const words = texts.map

export function Legend() {
  const { shows, preview, areas, selection, pasteAt, overlay, range, limits } = useStore(state)
  const isShown: Record<keyof typeof COLOURS, unknown> = {
    goes: shows.peel && preview,
    protected: shows.protected && areas.length,
    plugin: shows.protected && preview?.pluginAreas.length,
    selected: selection.regions.size,
    pasted: pasteAt,
  }
  const names = (Object.keys(COLOURS) as (keyof typeof COLOURS)[]).filter((name) => isShown[name])
  if (names.length === 0 && !overlay) return null
  return (
    <ul class="floating legend" aria-label={words.legend}>
      {overlay && (
        <li class="ramp">
          <strong>{words.layers.overlays[overlay.type]}</strong>
          {isLogarithmic(overlay.type) && <span class="muted">{words.logarithmic}</span>}
          <i style={{ background: `linear-gradient(to right, ${RAMP.join()})` }} />
          {range ? (
            (['min', 'max'] as const).map((end) => (
              <span key={end}>{formatMeasure(overlay.type, limits[end] ?? range[end])}</span>
            ))
          ) : (
            <span>{words.noValues}</span>
          )}
        </li>
      )}
      {names.map((name) => (
        <li key={name}>
          <i style={{ background: COLOURS[name] }} />
          {words.marks[name]}
        </li>
      ))}
    </ul>
  )
}
