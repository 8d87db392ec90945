// Which part of a dimension a picture shows, and at what scale.
import { UsageError } from '../codec/errors.ts'
import { formatCount } from '../codec/wording.ts'
import { listedRegions, type Selection } from '../edit/selection.ts'
import { chunkAt, type Position } from '../region/coordinates.ts'
import type { Colour } from './colour.ts'
import type { Picture } from './picture.ts'

export interface Frame {
  /** Blocks along one side of a pixel. */
  zoom: number
  /** The block in the top left corner. */
  x: number
  z: number
  /** In pixels. */
  width: number
  height: number
}

/** For each slot of a region, a number from 1 to 255, or 0 for none. */
export interface RegionLevels {
  region: Position
  levels: Uint8Array
}

/** Enough for a world that is generated up to its border. */
export const MAX_ZOOM = 65_536
/** A picture is held in memory, and copied while it is encoded. */
const PEAK_BYTES_PER_PIXEL = 14
const MAX_PIXELS = 8192 ** 2
const COMFORTABLE_PIXELS = 4096 ** 2
/** Few programs open a picture that is longer than this. */
const MAX_SIDE = 32_767

/** Around the listed chunks. Without a zoom, takes the closest at which the picture is easy to handle. */
export function frameAround(selection: Selection, zoom: number | undefined): Frame {
  const [min, max] = [Infinity, -Infinity].map((far) => ({ x: far, z: far })) as [Position, Position]
  for (const { region, slots } of listedRegions(selection)) {
    for (const slot of slots) {
      const { x, z } = chunkAt(region, slot)
      min.x = Math.min(min.x, x * 16)
      min.z = Math.min(min.z, z * 16)
      max.x = Math.max(max.x, x * 16 + 16)
      max.z = Math.max(max.z, z * 16 + 16)
    }
  }
  const at = (zoom: number): Frame => {
    const [x, z] = [Math.floor(min.x / zoom) * zoom, Math.floor(min.z / zoom) * zoom]
    return { zoom, x, z, width: Math.ceil((max.x - x) / zoom), height: Math.ceil((max.z - z) / zoom) }
  }
  const closest = (from: number, pixels: number): Frame => {
    const { width, height } = at(from)
    return width * height <= pixels && Math.max(width, height) <= MAX_SIDE
      ? at(from)
      : closest(from * 2, pixels)
  }
  if (zoom === undefined) return closest(1, COMFORTABLE_PIXELS)
  const affordable = process.availableMemory() / PEAK_BYTES_PER_PIXEL
  const frame = closest(zoom, Math.max(COMFORTABLE_PIXELS, Math.min(affordable, MAX_PIXELS)))
  if (frame.zoom === zoom) return frame
  const size = `${formatCount(at(zoom).width)} by ${formatCount(at(zoom).height)} pixels`
  throw new UsageError(
    'too-large',
    `the picture would be ${size}; zoom ${frame.zoom} would fit, or choose fewer chunks`,
  )
}

/** Repaints the pixels of each chunk that has a level. Where chunks share a pixel, the highest level counts. */
export function paintChunks(
  picture: Picture,
  frame: Frame,
  regions: RegionLevels[],
  colourOf: (level: number, under: Colour | undefined, x: number, y: number) => Colour,
): void {
  const cellBlocks = Math.max(frame.zoom, 16)
  const cellPixels = cellBlocks / frame.zoom
  const columns = frame.width / cellPixels
  const cells = new Uint8Array(columns * (frame.height / cellPixels))
  for (const { region, levels } of regions) {
    levels.forEach((level, slot) => {
      if (level === 0) return
      const { x, z } = chunkAt(region, slot)
      const cell =
        Math.floor((z * 16 - frame.z) / cellBlocks) * columns + Math.floor((x * 16 - frame.x) / cellBlocks)
      cells[cell] = Math.max(cells[cell]!, level)
    })
  }
  for (let y = 0, at = 0; y < frame.height; y++) {
    const row = Math.floor(y / cellPixels) * columns
    for (let x = 0; x < frame.width; x++, at++) {
      const level = cells[row + Math.floor(x / cellPixels)]!
      if (level > 0)
        picture.set(at, colourOf(level, picture.alphaAt(at) > 0 ? picture.colourAt(at) : undefined, x, y))
    }
  }
}
