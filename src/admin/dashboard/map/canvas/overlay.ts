import { regionFileName } from '../../../../region/coordinates.ts'
import type { Point } from '../../../map-contract.ts'
import { fetchRoute } from '../../client/api.ts'
import { toastError } from '../../ui/toasts.tsx'
import { state, update } from '../state.ts'
import { RegionLoader } from './region-loader.ts'

/** At 8 KiB each, and more than the largest screen shows. */
const MAX_REGIONS = 32_768

/** The overlay's number for each chunk of the regions that have been in sight. */
export class OverlayValues {
  readonly byRegion = new Map<string, Float64Array>()
  readonly #loader = new RegionLoader(toastError)

  show(regions: Point[], onArrival: (region: Point) => void): void {
    const { dimension, overlay } = state.value
    if (!overlay) return
    if (this.byRegion.size > MAX_REGIONS) this.byRegion.clear()
    const lacking = regions.filter((region) => !this.byRegion.has(regionFileName(region)))
    this.#loader.want(lacking, async (region, signal) => {
      const answer = await fetchRoute('GET /api/map/overlay', { dimension, ...region, ...overlay }, signal)
      const values = new Float64Array(await answer.arrayBuffer())
      if (signal.aborted) return
      this.byRegion.set(regionFileName(region), values)
      widenRange(values.filter((value) => !Number.isNaN(value)))
      onArrival(region)
    })
  }

  expire(): void {
    this.#loader.reset()
    this.byRegion.clear()
  }
}

function widenRange(values: Float64Array): void {
  const { min = Infinity, max = -Infinity } = state.value.range ?? {}
  const range = { min: Math.min(min, ...values), max: Math.max(max, ...values) }
  if (range.min < min || range.max > max) update({ range })
}
