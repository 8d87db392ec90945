// Selecting and inspecting, by pointer and by keyboard. Leaflet itself pans and zooms.
import type { LatLng, Map as LeafletMap } from 'leaflet'
import { chunkOfBlock } from '../../../../region/coordinates.ts'
import type { Point } from '../../../map-contract.ts'
import { boxBetween, type Combination, selectBox } from '../chunk-sets.ts'
import { pointer, select, state, update } from '../state.ts'

const TOOL_KEYS = { m: 'pan', s: 'add', d: 'subtract' } as const
/** Leaflet goes by a key's place, and takes the Shift of a typed + to mean three steps. */
const ZOOM_KEYS: Record<string, number> = { '+': 1, '=': 1, '-': -1 }

export function listenForGestures(map: LeafletMap, signal: AbortSignal): void {
  const element = map.getContainer()
  const options = { capture: true, signal }
  let anchor: { chunk: Point; how: Combination; isByKey: boolean } | undefined
  let wasSelecting = false

  function begin(at: LatLng, how: Combination, isByKey: boolean) {
    anchor = { chunk: chunkOf(at), how, isByKey }
    moveTo(at)
  }

  function moveTo(at: LatLng) {
    pointer.set({ x: Math.floor(at.lng), z: Math.floor(at.lat) })
    if (anchor) update({ draft: { box: boxBetween(anchor.chunk, chunkOf(at)), how: anchor.how } })
  }

  function end({ isKept }: { isKept: boolean }) {
    const { draft, regions = [] } = state.value
    anchor = undefined
    map.dragging.enable()
    if (!draft) return
    update({ draft: undefined })
    if (isKept) select(selectBox(draft.box, regions), draft.how)
  }

  function press(event: PointerEvent) {
    element.removeAttribute('data-keys')
    // A second finger means a pinch.
    if (!event.isPrimary) return end({ isKept: false })
    const how = event.button === 0 ? combinationOf(event) : undefined
    wasSelecting = how !== undefined
    if (!how) return
    map.dragging.disable()
    element.setPointerCapture(event.pointerId)
    begin(map.mouseEventToLatLng(event), how, false)
  }

  function pressKey(event: KeyboardEvent) {
    if (event.ctrlKey || event.metaKey || event.altKey) return
    const { key } = event
    if (key === 'Enter') choose(chunkOf(map.getCenter()))
    else if (key === ' ' && anchor) end({ isKept: true })
    else if (key === ' ') begin(map.getCenter(), state.value.tool === 'subtract' ? 'subtract' : 'add', true)
    else if (key === 'Escape' && anchor) end({ isKept: false })
    else if (key === 'Escape') update({ inspected: undefined, pasteAt: undefined })
    else if (key in TOOL_KEYS) update({ tool: TOOL_KEYS[key as keyof typeof TOOL_KEYS] })
    else if (key in ZOOM_KEYS) map.zoomIn(ZOOM_KEYS[key])
    else return
    event.preventDefault()
    event.stopPropagation()
  }

  element.addEventListener('pointerdown', press, options)
  element.addEventListener(
    'pointermove',
    (event) => anchor?.isByKey || moveTo(map.mouseEventToLatLng(event)),
    options,
  )
  element.addEventListener('pointerup', () => end({ isKept: !anchor?.isByKey }), options)
  element.addEventListener('pointercancel', () => end({ isKept: false }), options)
  element.addEventListener('keydown', pressKey, options)
  // Not :focus-visible, which Leaflet's own focusing sets off at a click.
  element.addEventListener(
    'keyup',
    ({ key }) => /^(Tab|Arrow.*|Enter| )$/.test(key) && element.setAttribute('data-keys', ''),
    options,
  )
  signal.addEventListener('abort', () => end({ isKept: false }))
  map.on('moveend', () => (!anchor || anchor.isByKey) && moveTo(map.getCenter()))
  map.on('click', ({ latlng }) => wasSelecting || choose(chunkOf(latlng)))
}

function combinationOf({ shiftKey, altKey, ctrlKey, metaKey }: PointerEvent): Combination | undefined {
  const { tool, pasteAt } = state.value
  if (altKey || ctrlKey || metaKey) return 'subtract'
  if (shiftKey) return 'add'
  return tool === 'pan' || pasteAt ? undefined : tool
}

function choose(chunk: Point): void {
  update(state.value.pasteAt ? { pasteAt: chunk } : { inspected: chunk })
}

function chunkOf({ lng, lat }: LatLng): Point {
  return chunkOfBlock(lng, lat)
}
