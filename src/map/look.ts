import { UsageError } from '../codec/errors.ts'
import { type Dimension, NETHER } from '../world/layout.ts'

export const VIEWS = ['surface', 'caves', 'cavern', 'layer'] as const
/**
 * What is drawn of each column, at or below the height: its top, the floor of its highest cave, the floor of its
 * tallest cave, or only the block at that height.
 */
export type View = (typeof VIEWS)[number]

export interface RenderOptions {
  /** By default `surface`, but `cavern` for a Nether that is not cut at some height. */
  view?: View | undefined
  /** The highest y to draw. */
  height?: number | undefined
  /** Lights slopes from the north-west. On by default, like the next two. */
  shade?: boolean | undefined
  /** Makes deep water darker, and lets the bed show through shallow water. */
  waterShade?: boolean | undefined
  /** Makes high ground lighter and low ground darker. */
  heightShade?: boolean | undefined
}

/** Render options with nothing left open. */
export type Look = { [Key in keyof RenderOptions]-?: NonNullable<RenderOptions[Key]> }

/** A tile is one region, so it has 512 pixels a side at zoom 1 and 16 at zoom 32. */
export const TILE_ZOOMS = [1, 2, 4, 8, 16, 32]

/** No dimension reaches beyond this, up or down. */
export const MAX_HEIGHT = 2047

export function lookOf({ id }: Dimension, options: RenderOptions): Look {
  const { height = MAX_HEIGHT, shade = true, waterShade = true, heightShade = true } = options
  const view = options.view ?? (id === NETHER && options.height === undefined ? 'cavern' : 'surface')
  if (!VIEWS.includes(view)) throw new UsageError('bad-view', `the view must be one of ${VIEWS.join(', ')}`)
  if (!Number.isInteger(height) || Math.abs(height) > MAX_HEIGHT) {
    throw new UsageError(
      'bad-height',
      `the height must be a whole number from -${MAX_HEIGHT} to ${MAX_HEIGHT}`,
    )
  }
  if (view === 'layer' && options.height === undefined) {
    throw new UsageError('bad-height', 'a picture of one layer needs its height')
  }
  return { view, height, shade, waterShade, heightShade }
}

/** A zoom is the number of blocks along one side of a pixel. */
export function checkZoom(zoom: number, max: number): void {
  if (zoom >= 1 && zoom <= max && Number.isInteger(Math.log2(zoom))) return
  throw new UsageError('bad-zoom', `the zoom must be 1, 2, 4, 8 and so on up to ${max}, not ${zoom}`)
}
