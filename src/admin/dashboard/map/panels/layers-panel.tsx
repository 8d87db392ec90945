import { useState } from 'preact/hooks'
import type { OverlayType } from '../../../map-contract.ts'
import { useStore } from '../../client/store.ts'
import { texts } from '../../texts.ts'
import { formatMeasure, parseMeasure, parseWhole } from '../numbers.ts'
import { type MapState, show, state, update } from '../state.ts'
import { Check, Choice, Entry } from './fields.tsx'

const words = texts.map.layers
const SEA_LEVEL = 62
const FIRST_DATA: Partial<Record<OverlayType, string>> = {
  '#Blocks': 'chest',
  Path: 'region/block_ticks.size',
}

export function LayersPanel() {
  const { overlay, look, shows } = useStore(state)
  return (
    <>
      <section>
        <Choice
          label={words.overlay}
          value={overlay?.type ?? 'none'}
          options={words.overlays}
          set={chooseOverlay}
        />
        {overlay?.data !== undefined && (
          <Entry
            label={overlay.type === 'Path' ? words.path : words.blocks}
            value={overlay.data}
            set={(data) => update({ overlay: { ...overlay, data } })}
          />
        )}
        {overlay && (
          <div key={overlay.type} class="button-grid">
            <Limit type={overlay.type} end="min" />
            <Limit type={overlay.type} end="max" />
          </div>
        )}
      </section>
      <section class="button-grid">
        <Choice
          label={words.view}
          value={look.view ?? 'usual'}
          options={words.views}
          set={(view) => setLook(view === 'usual' ? undefined : view, look.height)}
        />
        <Entry
          label={words.height}
          value={String(look.height ?? '')}
          hint={words.noHeight}
          set={(text) => setLook(look.view, text ? parseWhole(text) : undefined)}
        />
      </section>
      <section>
        {(Object.keys(shows) as (keyof typeof shows)[]).map((name) => (
          <Check
            key={name}
            label={words.shows[name]}
            isOn={shows[name]}
            set={(isOn) => show({ [name]: isOn })}
          />
        ))}
      </section>
    </>
  )
}

function Limit({ type, end }: { type: OverlayType; end: 'min' | 'max' }) {
  const { range, limits } = useStore(state)
  const [text, setText] = useState('')
  const value = limits[end] ?? range?.[end]
  function set(typed: string) {
    update({ limits: { ...limits, [end]: typed ? parseMeasure(type, typed) : undefined } })
    setText(typed)
  }
  return (
    <Entry
      label={words[end]}
      value={text}
      hint={value === undefined ? '' : formatMeasure(type, value)}
      set={set}
    />
  )
}

/** An overlay cannot be read under the colour of what would go, so that is put away. */
function chooseOverlay(type: OverlayType | 'none'): void {
  if (type === 'none') update({ overlay: undefined, limits: {} })
  else update({ overlay: { type, ...(FIRST_DATA[type] && { data: FIRST_DATA[type] }) }, limits: {} })
  show({ peel: type === 'none' })
}

function setLook(view: MapState['look']['view'], given: number | undefined): void {
  const height = view === 'layer' ? (given ?? SEA_LEVEL) : given
  update({ look: { ...(view && { view }), ...(height !== undefined && { height }) } })
}
