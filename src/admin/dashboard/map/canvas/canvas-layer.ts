import { type Coords, GridLayer } from 'leaflet'
import type { Point } from '../../../map-contract.ts'
import { type Box, touches } from '../chunk-sets.ts'

export const TILE_SIZE = 256
/** At zoom 0 a block is a pixel, and each step doubles that. */
export const ZOOMS = { minZoom: -5, maxZoom: 4 }

export interface Tile {
  context: CanvasRenderingContext2D
  box: Box
  /** Pixels along a chunk. */
  scale: number
}

/** Square canvases that are painted from what is in memory, and painted again in place, without a flicker. */
export class CanvasLayer extends GridLayer {
  readonly #tiles = new Map<HTMLElement, Tile>()
  readonly #stale = new Set<Tile>()
  readonly #paint: (tile: Tile) => void

  constructor(className: string, paint: (tile: Tile) => void) {
    super({
      ...ZOOMS,
      className,
      tileSize: TILE_SIZE,
      keepBuffer: 1,
      updateWhenIdle: false,
      updateInterval: 60,
    })
    this.#paint = paint
    this.on('tileunload', ({ tile }) => this.#tiles.delete(tile))
  }

  /** At the next frame: every tile, or those that show a part of this region. */
  repaint(region?: Point): void {
    const wasAsked = this.#stale.size > 0
    for (const tile of this.#tiles.values()) if (!region || touches(tile.box, region)) this.#stale.add(tile)
    if (wasAsked) return
    requestAnimationFrame(() => {
      for (const tile of this.#stale) {
        tile.context.clearRect(0, 0, TILE_SIZE, TILE_SIZE)
        this.#paint(tile)
      }
      this.#stale.clear()
    })
  }

  protected override createTile({ x, y, z: zoom }: Coords): HTMLElement {
    const canvas = Object.assign(document.createElement('canvas'), { width: TILE_SIZE, height: TILE_SIZE })
    const scale = 16 * 2 ** zoom
    const side = TILE_SIZE / scale
    const box = { minX: x * side, minZ: y * side, maxX: (x + 1) * side - 1, maxZ: (y + 1) * side - 1 }
    const tile = { context: canvas.getContext('2d')!, box, scale }
    this.#tiles.set(canvas, tile)
    this.#paint(tile)
    return canvas
  }
}
