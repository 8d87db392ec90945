// The map itself, and what floats on it.
import { useLayoutEffect, useRef } from 'preact/hooks'
import { chunkOfBlock, regionFileName, regionOfBlock } from '../../../region/coordinates.ts'
import type { DimensionInfo } from '../../map-contract.ts'
import { useStore } from '../client/store.ts'
import { texts } from '../texts.ts'
import { Icon, type IconName } from '../ui/icon.tsx'
import { boxOfRegions, WorldMap } from './canvas/world-map.ts'
import { Legend } from './panels/legend.tsx'
import { pointer, state, update } from './state.ts'

const words = texts.map
const TOOLS = ['pan', 'add', 'subtract'] as const

interface Props {
  dimension: DimensionInfo
  map: WorldMap | undefined
  onMap(map: WorldMap | undefined): void
}

export function Stage({ dimension, map, onMap }: Props) {
  const { tool, overlay, edited, regions = [] } = useStore(state)
  const element = useRef<HTMLDivElement>(null)
  useLayoutEffect(() => {
    const opened = new WorldMap(element.current!, dimension)
    onMap(opened)
    return () => {
      onMap(undefined)
      opened.close()
    }
  }, [])

  return (
    <div class="stage" data-tool={tool} data-overlay={overlay?.type} inert={!!edited}>
      <div ref={element} role="application" aria-label={words.title} aria-describedby="map-keys" />
      <p id="map-keys">{words.keys}</p>
      <div class="map-buttons">
        <div class="floating">
          {TOOLS.map((name) => (
            <MapButton
              key={name}
              name={name}
              isPressed={tool === name}
              press={() => update({ tool: name })}
            />
          ))}
        </div>
        <div class="floating">
          <MapButton name="zoomIn" press={() => map?.zoomBy(1)} />
          <MapButton name="zoomOut" press={() => map?.zoomBy(-1)} />
          <MapButton name="fit" press={() => regions.length > 0 && map?.fit(boxOfRegions(regions))} />
        </div>
      </div>
      {regions.length === 0 && <p class="floating no-land">{words.noChunks}</p>}
      <footer>
        <Legend />
        <Coordinates />
      </footer>
    </div>
  )
}

function MapButton({
  name,
  isPressed,
  press,
}: {
  name: IconName & keyof typeof words.buttons
  isPressed?: boolean
  press(): void
}) {
  const label = words.buttons[name]
  return (
    <button type="button" aria-label={label} title={label} aria-pressed={isPressed} onClick={press}>
      <Icon name={name} />
    </button>
  )
}

function Coordinates() {
  const { x, z } = useStore(pointer)
  const { draft } = useStore(state)
  const box = draft?.box
  return (
    <p class="floating coordinates">
      {box && <strong>{words.boxSize(box.maxX - box.minX + 1, box.maxZ - box.minZ + 1)}</strong>}
      <span>{words.block({ x, z })}</span>
      <span>{words.chunk(chunkOfBlock(x, z))}</span>
      <span>{regionFileName(regionOfBlock(x, z))}</span>
    </p>
  )
}
