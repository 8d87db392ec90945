// Leaflet's map of one dimension. Its longitude is a block's x, and its latitude a block's z.
import { CRS, type LatLngBoundsLiteral, Map as LeafletMap, Rectangle, Transformation } from 'leaflet'
import { chunkOfBlock } from '../../../../region/coordinates.ts'
import type { DimensionInfo, Point, TileLook } from '../../../map-contract.ts'
import { type Place, placeInAddress, putInAddress } from '../address.ts'
import { type Box, boxAround, boxBetween, touches } from '../chunk-sets.ts'
import { type MapState, state, update } from '../state.ts'
import { CanvasLayer, ZOOMS } from './canvas-layer.ts'
import { listenForGestures } from './gestures.ts'
import { paintMarks } from './marks.ts'
import { OverlayValues } from './overlay.ts'
import { Terrain } from './terrain.ts'

const SOUTH_IS_DOWN = { ...CRS.Simple, transformation: new Transformation(1, 0, 1, 0) }
const MARKED = [
  'regions',
  'areas',
  'preview',
  'threshold',
  'selection',
  'pasteAt',
  'inspected',
  'range',
  'limits',
  'shows',
] as const

/** Where each dimension was left. */
const lastPlaces = new Map<string, Place>()

export class WorldMap {
  readonly #map: LeafletMap
  readonly #terrain = new Terrain()
  readonly #overlay = new OverlayValues()
  readonly #marks = new CanvasLayer('marks', (tile) => paintMarks(tile, state.value, this.#overlay.byRegion))
  readonly #draft = new Rectangle(boundsOf(boxBetween({ x: 0, z: 0 }, { x: 0, z: 0 })), {
    className: 'draft',
    interactive: false,
  })
  readonly #life = new AbortController()
  #seen: Partial<MapState> = {}

  constructor(element: HTMLElement, { key, spawn }: DimensionInfo) {
    const isAnimated = matchMedia('(prefers-reduced-motion: no-preference)').matches
    const map = new LeafletMap(element, {
      ...ZOOMS,
      crs: SOUTH_IS_DOWN,
      attributionControl: false,
      zoomControl: false,
      boxZoom: false,
      doubleClickZoom: false,
      fadeAnimation: false,
      zoomAnimation: isAnimated,
      inertia: isAnimated,
      keyboardPanDelta: 32,
      wheelPxPerZoomLevel: 120,
    })
    this.#map = map
    const linked = placeInAddress()
    const place = linked?.dimension === key ? linked : lastPlaces.get(key)
    if (place) map.setView([place.z, place.x], place.zoom)
    else this.#showLand(spawn)
    map.addLayer(this.#terrain.layer).addLayer(this.#marks)
    map.on('zoomend', () => this.#terrain.interrupt())
    map.on('moveend', () => this.#remember(key))
    map.on('move moveend', () => this.#load())
    listenForGestures(map, this.#life.signal)
    const resizes = new ResizeObserver(() => map.invalidateSize())
    resizes.observe(element)
    const unwatch = state.watch((now) => now.dimension === key && this.#follow(now))
    this.#life.signal.addEventListener('abort', () => {
      unwatch()
      resizes.disconnect()
    })
    map.fire('moveend')
  }

  /** The chunk in the middle. */
  get centre(): Point {
    const { lng, lat } = this.#map.getCenter()
    return chunkOfBlock(lng, lat)
  }

  goTo(block: Point): void {
    this.#map.setView([block.z, block.x], Math.max(this.#map.getZoom(), 0), { animate: false })
  }

  zoomBy(steps: number): void {
    this.#map.zoomIn(steps)
  }

  fit(box: Box): void {
    this.#map.fitBounds(boundsOf(box), { maxZoom: 1, padding: [12, 12], animate: false })
  }

  /** All of the dimension if it fits, and else the region nearest to `home`: far-flung land has an empty middle. */
  #showLand(home: Point | null): void {
    const { x, z } = home ?? { x: 0, z: 0 }
    const { regions = [] } = state.value
    const [nearest] = regions.toSorted(nearestTo({ x: x >> 5, z: z >> 5 }))
    const near = nearest
      ? regions.filter((at) => Math.hypot(at.x - nearest.x, at.z - nearest.z) < 24)
      : [{ x: x >> 5, z: z >> 5 }]
    this.fit(boxOfRegions(near))
  }

  close(): void {
    this.#life.abort()
    this.#map.off().remove()
    this.#terrain.expire([])
    this.#overlay.expire()
  }

  #follow(now: MapState): void {
    const seen = this.#seen
    this.#seen = now
    const changed = (...keys: (keyof MapState)[]) => keys.some((key) => now[key] !== seen[key])
    if (changed('regions', 'look')) this.#terrain.expire(now.regions ?? [])
    if (changed('regions', 'overlay')) {
      this.#overlay.expire()
      update({ range: undefined })
    }
    if (changed('regions', 'look', 'overlay')) this.#load()
    if (changed('preview')) this.#terrain.layer.repaint()
    if (changed(...MARKED)) this.#marks.repaint()
    if (now.draft) this.#draft.setBounds(boundsOf(now.draft.box)).addTo(this.#map)
    else this.#draft.remove()
  }

  #load(): void {
    const bounds = this.#map.getBounds().pad(0.1)
    const box = boxBetween(
      chunkOfBlock(bounds.getWest(), bounds.getSouth()),
      chunkOfBlock(bounds.getEast(), bounds.getNorth()),
    )
    const { x, z } = this.centre
    const inSight = (state.value.regions ?? []).filter((region) => touches(box, region))
    inSight.sort(nearestTo({ x: x >> 5, z: z >> 5 }))
    this.#terrain.show(inSight, (2 ** Math.max(-Math.round(this.#map.getZoom()), 0)) as TileLook['zoom'])
    this.#overlay.show(inSight, (region) => this.#marks.repaint(region))
  }

  #remember(dimension: string): void {
    const { lng, lat } = this.#map.getCenter()
    const place = { dimension, x: Math.round(lng), z: Math.round(lat), zoom: this.#map.getZoom() }
    lastPlaces.set(dimension, place)
    putInAddress(place)
  }
}

export function boxOfRegions(regions: Point[]): Box {
  const { minX, minZ, maxX, maxZ } = boxAround(regions)
  return { minX: minX * 32, minZ: minZ * 32, maxX: maxX * 32 + 31, maxZ: maxZ * 32 + 31 }
}

function boundsOf({ minX, minZ, maxX, maxZ }: Box): LatLngBoundsLiteral {
  return [
    [minZ * 16, minX * 16],
    [(maxZ + 1) * 16, (maxX + 1) * 16],
  ]
}

function nearestTo({ x, z }: Point): (a: Point, b: Point) => number {
  return (a, b) => Math.hypot(a.x - x, a.z - z) - Math.hypot(b.x - x, b.z - z)
}
