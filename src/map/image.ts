// One picture of a whole dimension, or of some of its chunks.
import { accessSync, constants } from 'node:fs'
import { writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { RussetError, UsageError } from '../codec/errors.ts'
import { type Choice, queryOf } from '../edit/choice.ts'
import { MAX_PROBLEMS, type ToolReport } from '../edit/report.ts'
import { matchChunks, type RunOptions, visitRegions, withWorkers } from '../edit/run.ts'
import type { Selection } from '../edit/selection.ts'
import type { Target } from '../edit/target.ts'
import type { Position } from '../region/coordinates.ts'
import { isFolder } from '../world/layout.ts'
import { brightnessOf, colourOfHue, lit, mix } from './colour.ts'
import { type Frame, frameAround, MAX_ZOOM, paintChunks } from './frame.ts'
import type { ImageTask, RegionDrawn } from './image-task.ts'
import { checkZoom, type Look, lookOf, type RenderOptions } from './look.ts'
import { type Measure, type Overlay, type OverlayOptions, overlayOf } from './overlay.ts'
import { Picture } from './picture.ts'
import { REGION_BLOCKS } from './surface.ts'

export interface ImageOptions extends RenderOptions, RunOptions {
  /** Blocks along one side of a pixel: 1, 2, 4 and so on. By default the closest that gives a handy size. */
  zoom?: number | undefined
  overlay?: OverlayOptions | undefined
}

export interface ImageReport extends ToolReport {
  /** Missing if the work was interrupted, and nothing written. */
  image?: Frame & { path: string }
  /** The ends of the scale. Missing if no chunk has a value. */
  overlay?: { type: string; min: number; max: number } | undefined
}

type RegionValues = { region: Position; values: Float64Array }

const OVERLAY_STRENGTH = 0.55
const LEVELS = 255

/** Draws the chosen chunks into a PNG file. A selection that is not inverted also gives the picture's edges. */
export async function drawImage(
  target: Target,
  choice: Choice,
  output: string,
  options: ImageOptions = {},
): Promise<ImageReport> {
  checkImagePath(output)
  if (options.zoom !== undefined) checkZoom(options.zoom, MAX_ZOOM)
  const look = lookOf(target.dimension, options)
  const overlay = options.overlay && (await overlayOf(options.overlay))
  const query = await queryOf(choice)
  return withWorkers(options, async (workers) => {
    const { signal } = options
    const { matching, report: chosen } = await matchChunks(target, query, { workers, signal })
    if (chosen.interrupted) return { ...chosen, chunks: 0 }
    if (chosen.chunks === 0) {
      const reason = chosen.errors[0]?.message ?? 'there are no chunks to draw'
      throw new RussetError('no-chunks', reason, { place: target.dimension.dir })
    }
    const frame = frameAround(
      choice.selection?.isInverted === false ? choice.selection : matching,
      options.zoom,
    )
    const drawn = await drawTerrain(target, matching, frame, look, { ...options, workers }, overlay?.measure)
    const report = {
      ...drawn.report,
      chunksLeftAlone: chosen.chunksLeftAlone + drawn.report.chunksLeftAlone,
      problems: [...chosen.problems, ...drawn.report.problems].slice(0, MAX_PROBLEMS),
      errors: [...chosen.errors, ...drawn.report.errors],
    }
    if (report.interrupted) return report
    const scale = overlay && paintOverlay(drawn.picture, frame, drawn.measured, overlay)
    await writeFile(output, drawn.picture.toPng())
    return { ...report, image: { path: output, ...frame }, overlay: scale }
  })
}

/** Finds a mistake before the work is done, and keeps a slip from overwriting a file of another kind. */
export function checkImagePath(path: string): void {
  if (!/\.png$/i.test(path) || !isFolder(dirname(path)) || isFolder(path)) {
    throw new UsageError('bad-output', 'expected a file name that ends in .png, in a folder that exists', {
      place: path,
    })
  }
  accessSync(dirname(path), constants.W_OK)
}

export async function drawTerrain(
  target: Target,
  selection: Selection,
  frame: Frame,
  look: Look,
  options: RunOptions,
  measure?: Measure,
): Promise<{ picture: Picture; measured: RegionValues[]; report: ToolReport }> {
  const { zoom } = frame
  const picture = new Picture(frame.width, frame.height)
  const measured: RegionValues[] = []
  const pixelOf = (region: number, corner: number) => Math.floor((region * REGION_BLOCKS - corner) / zoom)
  const report = await visitRegions<ImageTask, RegionDrawn>(
    target,
    { kind: 'selection', selection },
    {
      module: 'map/image-task.js',
      taskFor: (task) => ({ ...task, look, zoom, measure }),
      onResult({ picture: part, values }, region) {
        picture.paste(part, pixelOf(region.x, frame.x), pixelOf(region.z, frame.z))
        if (values) measured.push({ region, values })
      },
    },
    options,
  )
  return { picture, measured, report }
}

function paintOverlay(
  picture: Picture,
  frame: Frame,
  measured: RegionValues[],
  overlay: Overlay,
): ImageReport['overlay'] {
  let [least, greatest] = [Infinity, -Infinity]
  for (const { values } of measured) {
    for (const value of values) {
      if (value < least) least = value
      if (value > greatest) greatest = value
    }
  }
  if (least > greatest) return undefined
  const min = overlay.min ?? Math.min(least, overlay.max ?? least)
  const max = overlay.max ?? Math.max(greatest, min)
  const partOf = (value: number) => (value <= min ? 0 : Math.min((value - min) / (max - min), 1))
  const levelOf = (value: number) => (Number.isNaN(value) ? 0 : 1 + Math.round(partOf(value) * (LEVELS - 1)))
  const { minHue, maxHue } = overlay
  const colours = Array.from({ length: LEVELS }, (_, step) =>
    colourOfHue(minHue + ((maxHue - minHue) * step) / (LEVELS - 1)),
  )
  const regions = measured.map(({ region, values }) => ({ region, levels: Uint8Array.from(values, levelOf) }))
  // The terrain turns grey, or red over a forest would pass for orange.
  paintChunks(picture, frame, regions, (level, under = 0) =>
    mix(lit(0xffffff, brightnessOf(under)), colours[level - 1]!, OVERLAY_STRENGTH),
  )
  return { type: overlay.measure.type, min, max }
}
