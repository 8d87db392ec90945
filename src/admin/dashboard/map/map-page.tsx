import { useEffect, useLayoutEffect, useState } from 'preact/hooks'
import { chunkOfBlock } from '../../../region/coordinates.ts'
import type { Status } from '../../contract.ts'
import type { DimensionInfo } from '../../map-contract.ts'
import { call } from '../client/api.ts'
import { useStore } from '../client/store.ts'
import { useAnswer } from '../client/use-answer.ts'
import { texts } from '../texts.ts'
import { ActionButton } from '../ui/action-button.tsx'
import { changesAsked, undo } from '../ui/changes.tsx'
import { Empty, Pending } from '../ui/layout.tsx'
import { toast } from '../ui/toasts.tsx'
import { parsePlace, placeInAddress } from './address.ts'
import type { WorldMap } from './canvas/world-map.ts'
import { NbtEditor } from './nbt/nbt-editor.tsx'
import { ChunkCard } from './panels/chunk-card.tsx'
import { SidePanel } from './panels/side-panel.tsx'
import { Stage } from './stage.tsx'
import { openDimension, refresh, state, update } from './state.ts'

const words = texts.map
const HISTORY_INTERVAL = 10_000

export function MapPage({ status }: { status: Status }) {
  const asked = useAnswer(() => call('GET /api/map/dimensions'), [status.mode === 'server' && status.phase])
  const { dimension } = useStore(state)
  const dimensions = asked.answer?.dimensions
  const open = dimensions?.find(({ key }) => key === dimension)
  useLayoutEffect(() => {
    const first = dimensions?.find(({ key }) => key === placeInAddress()?.dimension) ?? dimensions?.[0]
    if (first && !open) openDimension(first)
  }, [dimensions])

  if (dimensions?.length === 0) return <Empty icon="map" title={words.noWorld} hint={words.noWorldHint} />
  if (!dimensions || !open) return <Pending {...asked} />
  return <Workspace status={status} dimensions={dimensions} open={open} />
}

function Workspace({
  status,
  dimensions,
  open,
}: {
  status: Status
  dimensions: DimensionInfo[]
  open: DimensionInfo
}) {
  const { regions, error, inspected, edited } = useStore(state)
  const [map, setMap] = useState<WorldMap>()
  const phase = status.mode === 'server' && status.phase
  const history = useAnswer(
    () => call('GET /api/world/history'),
    [phase, useStore(changesAsked)],
    HISTORY_INTERVAL,
  )
  const changes = history.answer?.changes
  const undoable = changes?.find(({ canUndo }) => canUndo)
  const version =
    history.error && !changes ? '' : changes?.map(({ id, isUndone }) => `${id} ${isUndone}`).join()
  useEffect(() => {
    if (version !== undefined) void refresh()
  }, [open.key, version])

  function goTo(event: SubmitEvent) {
    event.preventDefault()
    const block = parsePlace(String(new FormData(event.target as HTMLFormElement).get('place')))
    if (!block) return toast(words.badPlace, 'bad')
    map?.goTo(block)
    update({ inspected: chunkOfBlock(block.x, block.z) })
  }

  const hasManyWorlds = dimensions.some(({ world }) => world !== open.world)
  return (
    <div class="map-page">
      <header inert={!!edited}>
        <h1>{words.title}</h1>
        <select
          aria-label={words.dimension}
          value={open.key}
          onChange={({ currentTarget }) => openDimension(dimensions[currentTarget.selectedIndex]!)}
        >
          {dimensions.map(({ key, world, id }) => (
            <option key={key} value={key}>
              {words.dimensions[id] ?? id}
              {hasManyWorlds && ` (${world})`}
            </option>
          ))}
        </select>
        <form onSubmit={goTo}>
          <input
            name="place"
            aria-label={words.goTo}
            placeholder={words.goToHint}
            enterkeyhint="go"
            autocomplete="off"
          />
        </form>
        <ActionButton class="quiet" icon="restart" label={words.refresh} run={() => refresh()}>
          <span>{words.refresh}</span>
        </ActionButton>
        <ActionButton icon="undo" label={texts.changes.undo} disabled={!undoable} run={() => undo(undoable!)}>
          <span>{texts.changes.undo}</span>
        </ActionButton>
      </header>
      {regions ? (
        <Stage key={open.key} dimension={open} map={map} onMap={setMap} />
      ) : (
        <Pending error={error} reload={() => refresh()} />
      )}
      {inspected && <ChunkCard key={`${inspected.x} ${inspected.z}`} chunk={inspected} />}
      <SidePanel map={map} history={history} />
      {edited && <NbtEditor dimension={open.key} chunk={edited} />}
    </div>
  )
}
