import type { WorldHistory } from '../../../world-contract.ts'
import { useStore } from '../../client/store.ts'
import type { Asked } from '../../client/use-answer.ts'
import { ChangesCard } from '../../overview/changes-card.tsx'
import { texts } from '../../texts.ts'
import type { WorldMap } from '../canvas/world-map.ts'
import { state, update } from '../state.ts'
import { LayersPanel } from './layers-panel.tsx'
import { PastePanel } from './paste-panel.tsx'
import { PeelPanel } from './peel-panel.tsx'
import { QueryForm } from './query-form.tsx'
import { SelectionPanel } from './selection-panel.tsx'

const words = texts.map
const TABS = ['peel', 'select', 'layers', 'changes'] as const

interface Props {
  map: WorldMap | undefined
  history: Asked<WorldHistory>
}

export function SidePanel({ map, history }: Props) {
  const { tab, edited, pasteAt, dimension } = useStore(state)
  const queued = history.answer?.queued.length ?? 0
  // Hidden and not removed, so that a half-typed query survives a look at another tab.
  return (
    <aside inert={!!edited}>
      <div class="map-tabs">
        {TABS.map((name) => (
          <button key={name} type="button" aria-current={name === tab} onClick={() => update({ tab: name })}>
            {words.tabs[name]}
            {name === 'changes' && queued > 0 && <span class="count">{queued}</span>}
          </button>
        ))}
      </div>
      <div class="map-panel" hidden={tab !== 'peel'}>
        <PeelPanel />
      </div>
      <div class="map-panel" hidden={tab !== 'select' || !!pasteAt}>
        <SelectionPanel map={map} />
        <QueryForm />
      </div>
      <div class="map-panel" hidden={tab !== 'select' || !pasteAt}>
        <PastePanel />
      </div>
      <div class="map-panel" hidden={tab !== 'layers'}>
        <LayersPanel key={dimension} />
      </div>
      <div class="map-panel" hidden={tab !== 'changes'}>
        <ChangesCard history={history} offersPeel={false} />
      </div>
    </aside>
  )
}
