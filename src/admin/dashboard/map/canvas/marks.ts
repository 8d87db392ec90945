// All that lies over the terrain: the overlay, what would go, areas, the selection and the grids.
import { hasSlot, type Selection } from '../../../../edit/selection.ts'
import { REGION_WIDTH, regionFileName } from '../../../../region/coordinates.ts'
import type { Area, Point } from '../../../map-contract.ts'
import { boxBetween, regionsIn, touches } from '../chunk-sets.ts'
import { isLogarithmic } from '../numbers.ts'
import { goes, NO_CHUNK, type Preview } from '../preview.ts'
import { type MapState, thresholdOf } from '../state.ts'
import { TILE_SIZE, type Tile } from './canvas-layer.ts'
import { COLOURS, pixelOf, RAMP_PIXELS } from './colours.ts'

/** For a region by its name: the pixel of each slot, or nothing if it has none. */
type Shader = (name: string) => ((slot: number) => number) | undefined

const ORIGIN = { x: 0, z: 0 }
const STRIPES = drawStripes()
const scratch = document.createElement('canvas').getContext('2d', { willReadFrequently: true })!

export function paintMarks(tile: Tile, now: MapState, values: Map<string, Float64Array>): void {
  const { shows, preview, copied, pasteAt, inspected } = now
  if (shows.peel && preview) paintGoing(tile, preview, thresholdOf(now))
  paintOverlay(tile, now, values)
  if (shows.chunkGrid && tile.scale >= 16) paintGrid(tile, 1, '#80808040')
  if (shows.regionGrid) paintRegionGrid(tile, now.regions)
  if (shows.protected) {
    for (const area of preview?.pluginAreas ?? []) paintArea(tile, area, COLOURS.plugin, '40')
    for (const area of now.areas) paintArea(tile, area, COLOURS.protected, '50')
  }
  paintSelection(tile, now.selection, COLOURS.selected, ORIGIN)
  if (copied && pasteAt) {
    const offset = { x: pasteAt.x - copied.box.minX, z: pasteAt.z - copied.box.minZ }
    paintSelection(tile, copied.selection, COLOURS.pasted, offset)
  }
  if (inspected) paintArea(tile, boxBetween(inspected, inspected), '#ffffff', '40')
}

/** Where there are chunks, for those that have no picture: the unfinished, and those whose tile is on its way. */
export function paintGround(tile: Tile, { tables }: Preview): void {
  const pixel = pixelOf('#808080', 0.3)
  paintChunks(tile, (name) => {
    const table = tables.get(name)
    return table && ((slot) => (table[slot] === NO_CHUNK ? 0 : pixel))
  })
}

/** Hatched, since a tint alone can pass for terrain. The stripes are cut out of it, so it is painted first. */
function paintGoing(tile: Tile, { tables }: Preview, threshold: number): void {
  const { context } = tile
  const pixel = pixelOf(COLOURS.goes, 0.8)
  const isPainted = paintChunks(tile, (name) => {
    const table = tables.get(name)
    return table && ((slot) => (goes(table, slot, threshold) ? pixel : 0))
  })
  if (!isPainted) return
  context.globalCompositeOperation = 'destination-out'
  context.drawImage(STRIPES, 0, 0)
  context.globalCompositeOperation = 'source-over'
}

function drawStripes(): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), { width: TILE_SIZE, height: TILE_SIZE })
  const context = Object.assign(canvas.getContext('2d')!, { fillStyle: '#00000090' })
  for (let y = 0; y < TILE_SIZE; y++)
    for (let x = -(y % 8); x < TILE_SIZE; x += 8) context.fillRect(x, y, 6, 1)
  return canvas
}

function paintOverlay(
  tile: Tile,
  { overlay, range, limits }: MapState,
  byRegion: Map<string, Float64Array>,
): void {
  if (!overlay || !range) return
  const curve = isLogarithmic(overlay.type) ? Math.log1p : (value: number) => value
  const [min, max] = [curve(limits.min ?? range.min), curve(limits.max ?? range.max)]
  const last = RAMP_PIXELS.length - 1
  const stepOf = (value: number) =>
    Math.round(Math.min(Math.max((curve(value) - min) / (max - min || 1), 0), 1) * last)
  paintChunks(tile, (name) => {
    const values = byRegion.get(name)
    return values && ((slot) => RAMP_PIXELS[stepOf(values[slot]!)] ?? 0)
  })
}

function paintSelection(tile: Tile, { regions }: Selection, colour: string, offset: Point): void {
  const pixel = pixelOf(colour, 0.6)
  const { minX, minZ, maxX, maxZ } = tile.box
  const box = { minX: minX - offset.x, minZ: minZ - offset.z, maxX: maxX - offset.x, maxZ: maxZ - offset.z }
  paintChunks({ ...tile, box }, (name) => {
    const set = regions.get(name)
    return set && ((slot) => (hasSlot(set, slot) ? pixel : 0))
  })
}

/** A pixel a chunk, stretched over the tile: far quicker than a rectangle a chunk. False if there were none. */
function paintChunks({ context, box, scale }: Tile, shader: Shader): boolean {
  const side = TILE_SIZE / scale
  let pixels: Uint32Array<ArrayBuffer> | undefined
  for (const region of regionsIn(box)) {
    const pixelAt = shader(regionFileName(region))
    if (!pixelAt) continue
    pixels ??= new Uint32Array(side * side)
    const [left, top] = [region.x * REGION_WIDTH - box.minX, region.z * REGION_WIDTH - box.minZ]
    for (let z = Math.max(top, 0); z < Math.min(top + REGION_WIDTH, side); z++)
      for (let x = Math.max(left, 0); x < Math.min(left + REGION_WIDTH, side); x++)
        pixels[z * side + x] = pixelAt((z - top) * REGION_WIDTH + x - left)
  }
  if (!pixels) return false
  if (scratch.canvas.width !== side) Object.assign(scratch.canvas, { width: side, height: side })
  scratch.putImageData(new ImageData(new Uint8ClampedArray(pixels.buffer), side), 0, 0)
  context.imageSmoothingEnabled = scale < 1
  context.drawImage(scratch.canvas, 0, 0, TILE_SIZE, TILE_SIZE)
  return true
}

function paintArea({ context, box, scale }: Tile, area: Area, colour: string, alpha: string): void {
  // An edge beyond the tile is kept just outside it, where its line does not show.
  const within = (pixel: number) => Math.min(Math.max(pixel, -4), TILE_SIZE + 4)
  const left = within(((area.minX ?? -Infinity) - box.minX) * scale)
  const top = within(((area.minZ ?? -Infinity) - box.minZ) * scale)
  const width = within(((area.maxX ?? Infinity) + 1 - box.minX) * scale) - left
  const height = within(((area.maxZ ?? Infinity) + 1 - box.minZ) * scale) - top
  if (width === 0 || height === 0) return
  Object.assign(context, { fillStyle: colour + alpha, strokeStyle: colour, lineWidth: 2 })
  context.fillRect(left, top, width, height)
  context.strokeRect(left, top, width, height)
}

function paintGrid({ context, box, scale }: Tile, every: number, colour: string): void {
  context.fillStyle = colour
  for (let x = Math.ceil(box.minX / every) * every; x <= box.maxX; x += every)
    context.fillRect((x - box.minX) * scale, 0, 1, TILE_SIZE)
  for (let z = Math.ceil(box.minZ / every) * every; z <= box.maxZ; z += every)
    context.fillRect(0, (z - box.minZ) * scale, TILE_SIZE, 1)
}

function paintRegionGrid(tile: Tile, existing: Point[] = []): void {
  const { context, box, scale } = tile
  paintGrid(tile, REGION_WIDTH, scale < 4 ? '#80808050' : '#80808088')
  if (scale < 8 || box.minX % REGION_WIDTH !== 0 || box.minZ % REGION_WIDTH !== 0) return
  const region = existing.find((at) => touches(box, at))
  if (!region) return
  const name = regionFileName(region)
  Object.assign(context, { font: '11px system-ui, sans-serif', fillStyle: '#00000080' })
  context.fillRect(1, 1, context.measureText(name).width + 10, 18)
  context.fillStyle = '#ffffff'
  context.fillText(name, 6, 14)
}
