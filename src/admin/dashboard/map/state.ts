// What the map shows. It outlives the page, so that a look at the console loses no selection.
import { emptySelection, type Selection } from '../../../edit/selection.ts'
import type { Area, DimensionInfo, OverlayType, Point, TileLook } from '../../map-contract.ts'
import { call, fetchRoute } from '../client/api.ts'
import { Store } from '../client/store.ts'
import { type Box, type Combination, combine } from './chunk-sets.ts'
import { type Preview, parsePreview } from './preview.ts'

export interface MapState {
  dimension: string
  /** A new array each time that the world is read, which is what makes the map fetch its tiles again. */
  regions?: Point[] | undefined
  areas: Area[]
  preview?: Preview | undefined
  /** Why there are no regions, or no preview. */
  error?: Error | undefined
  isScanning: boolean
  /** In ticks. Without it, the configured one. */
  threshold?: number | undefined
  selection: Selection
  /** The box that is being dragged. */
  draft?: { box: Box; how: Combination } | undefined
  copied?: { dimension: string; selection: Selection; box: Box } | undefined
  /** Where the north-west corner of the copy would go. */
  pasteAt?: Point | undefined
  inspected?: Point | undefined
  /** The chunk whose NBT is open. */
  edited?: Point | undefined
  tool: 'pan' | Combination
  tab: 'peel' | 'select' | 'layers' | 'changes'
  look: Omit<TileLook, 'zoom'>
  overlay?: { type: OverlayType; data?: string } | undefined
  /** The least and greatest of the overlay's values so far, and what the user has put in their place. */
  range?: { min: number; max: number } | undefined
  limits: { min?: number | undefined; max?: number | undefined }
  shows: Record<'peel' | 'protected' | 'chunkGrid' | 'regionGrid', boolean>
}

export const state = new Store<MapState>({
  dimension: '',
  areas: [],
  isScanning: false,
  selection: emptySelection(),
  tool: 'pan',
  tab: 'peel',
  look: {},
  limits: {},
  shows: { peel: true, protected: true, chunkGrid: true, regionGrid: true },
})

/** The block under the pointer, or in the middle. Apart from the rest, since it changes with every move. */
export const pointer = new Store<Point>({ x: 0, z: 0 })

let reading: AbortController | undefined

export function update(changes: Partial<MapState>): void {
  state.set({ ...state.value, ...changes })
}

export function show(changes: Partial<MapState['shows']>): void {
  update({ shows: { ...state.value.shows, ...changes } })
}

export function thresholdOf({ threshold, preview }: MapState): number {
  return threshold ?? preview?.minInhabited ?? 0
}

export function select(chunks: Selection, how: Combination | 'replace'): void {
  const selection = how === 'replace' ? chunks : combine(state.value.selection, chunks, how)
  update({ selection, tab: 'select' })
}

export function openDimension({ key }: DimensionInfo): void {
  const { tool, tab, shows, overlay, limits, copied } = state.value
  const kept = { tool, tab, shows, overlay, limits, copied }
  state.set({ ...kept, dimension: key, areas: [], isScanning: true, selection: emptySelection(), look: {} })
}

/** Reads the dimension afresh. Without `terrain`, only what is protected and what a peel would do. */
export async function refresh({ terrain = true } = {}): Promise<void> {
  reading?.abort()
  reading = new AbortController()
  const { signal } = reading
  const { dimension } = state.value
  const apply = (changes: Partial<MapState>) => {
    if (!signal.aborted && state.value.dimension === dimension) update(changes)
  }
  apply({ isScanning: true, error: undefined })
  try {
    if (terrain || !state.value.regions) apply(await call('GET /api/map/regions', { dimension }))
    apply(await call('GET /api/map/protected', { dimension }))
    const answer = await fetchRoute('GET /api/map/preview', { dimension }, signal)
    apply({ preview: parsePreview(await answer.arrayBuffer()), isScanning: false })
  } catch (error) {
    apply({ error: error as Error, preview: undefined, isScanning: false })
  }
}
