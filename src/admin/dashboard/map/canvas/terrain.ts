import { REGION_WIDTH, regionFileName } from '../../../../region/coordinates.ts'
import type { Point, TileLook } from '../../../map-contract.ts'
import { fetchRoute } from '../../client/api.ts'
import { toastError } from '../../ui/toasts.tsx'
import { regionsIn } from '../chunk-sets.ts'
import { state } from '../state.ts'
import { CanvasLayer, type Tile } from './canvas-layer.ts'
import { paintGround } from './marks.ts'
import { RegionLoader } from './region-loader.ts'

/** Some 100 MB, and twice what a 4K screen shows. */
const MAX_PIXELS = 24_000_000

/** The pictures of the regions. One that is too coarse or out of date is shown until a better one has come. */
export class Terrain {
  readonly layer = new CanvasLayer('terrain', (tile) => this.#paint(tile))
  readonly #loader = new RegionLoader(toastError)
  /** The longest unseen first. */
  readonly #pictures = new Map<string, { bitmap: ImageBitmap; zoom: number }>()
  #pixels = 0

  /** `zoom` is in blocks along a pixel. */
  show(regions: Point[], zoom: TileLook['zoom']): void {
    const { dimension, look } = state.value
    const lacking = regions.filter((region) => {
      const name = regionFileName(region)
      const picture = this.#pictures.get(name)
      if (picture && this.#pictures.delete(name)) this.#pictures.set(name, picture)
      return !picture || picture.zoom > zoom
    })
    this.#loader.want(lacking, async (region, signal) => {
      const answer = await fetchRoute('GET /api/map/tile', { dimension, ...region, ...look, zoom }, signal)
      const bitmap = await createImageBitmap(await answer.blob())
      if (signal.aborted) return bitmap.close()
      this.#keep(regionFileName(region), bitmap, zoom)
      this.layer.repaint(region)
    })
  }

  /** The world or the look has changed, and only these regions are left. */
  expire(regions: Point[]): void {
    this.#loader.reset()
    const names = new Set(regions.map(regionFileName))
    for (const [name, picture] of this.#pictures) {
      if (names.has(name)) picture.zoom = Infinity
      else this.#drop(name)
    }
    this.layer.repaint()
  }

  /** What is under way is for another zoom. */
  interrupt(): void {
    this.#loader.reset()
  }

  #keep(name: string, bitmap: ImageBitmap, zoom: number): void {
    this.#drop(name)
    this.#pictures.set(name, { bitmap, zoom })
    this.#pixels += bitmap.width ** 2
    for (const oldest of this.#pictures.keys()) {
      if (this.#pixels <= MAX_PIXELS) break
      this.#drop(oldest)
    }
  }

  #drop(name: string): void {
    const bitmap = this.#pictures.get(name)?.bitmap
    if (!bitmap) return
    this.#pixels -= bitmap.width ** 2
    bitmap.close()
    this.#pictures.delete(name)
  }

  #paint(tile: Tile): void {
    const { context, box, scale } = tile
    if (state.value.preview) paintGround(tile, state.value.preview)
    const side = REGION_WIDTH * scale
    for (const region of regionsIn(box)) {
      const bitmap = this.#pictures.get(regionFileName(region))?.bitmap
      if (!bitmap) continue
      context.imageSmoothingEnabled = bitmap.width > side
      context.drawImage(
        bitmap,
        region.x * side - box.minX * scale,
        region.z * side - box.minZ * scale,
        side,
        side,
      )
    }
  }
}
