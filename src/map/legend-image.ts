// A map whose chunks are coloured by what kind they are, with a legend beside it.
import { writeFile } from 'node:fs/promises'
import { formatCount, plural } from '../codec/wording.ts'
import type { RunOptions } from '../edit/run.ts'
import { addSlots, emptySelection } from '../edit/selection.ts'
import type { Target } from '../edit/target.ts'
import { brightnessOf, type Colour, lit, mix } from './colour.ts'
import { frameAround, paintChunks, type RegionLevels } from './frame.ts'
import { drawTerrain, type ImageReport } from './image.ts'
import { LETTER_HEIGHT, LETTER_WIDTH, write } from './lettering.ts'
import { lookOf } from './look.ts'
import { Picture } from './picture.ts'

/** Whether a pixel is part of the pattern. */
const PATTERNS = {
  plain: () => false,
  hatched: (x: number, y: number) => (x + y) % 8 < 2,
  dotted: (x: number, y: number) => (x + 1) % 4 < 2 && (y + 1) % 4 < 2,
  rows: (_: number, y: number) => y % 4 === 1,
  columns: (x: number) => x % 4 === 1,
}

export interface Style {
  colour: Colour
  pattern: keyof typeof PATTERNS
}

export interface Kind extends Style {
  /** What `RegionLevels` has for chunks of this kind. */
  level: number
  label: string
}

const PAPER = 0x1b1d22
const INK = 0xf0f0f0
const FAINT_INK = 0xa8acb4
const PADDING = 16
const SWATCH = 24
const LINE = 30
const MAX_LETTERS = 48

/** Kinds that no chunk has are left out of the legend. There must be some chunk. */
export async function drawLegendImage(
  target: Target,
  { regions, kinds }: { regions: RegionLevels[]; kinds: Kind[] },
  output: string,
  options: RunOptions = {},
): Promise<ImageReport> {
  const selection = emptySelection()
  const counts = new Uint32Array(256)
  for (const { region, levels } of regions) {
    addSlots(
      selection,
      region,
      [...levels.keys()].filter((slot) => levels[slot]),
    )
    for (const level of levels) counts[level]!++
  }
  const frame = frameAround(selection, undefined)
  const { picture: map, report } = await drawTerrain(
    target,
    selection,
    frame,
    lookOf(target.dimension, {}),
    options,
  )
  if (report.interrupted) return report
  const styles = new Map(kinds.map((kind) => [kind.level, kind]))
  paintChunks(map, frame, regions, (level, under, x, y) => styled(styles.get(level)!, x, y, under))

  const entries = kinds
    .filter(({ level }) => counts[level])
    .map((kind) => ({ ...kind, label: `${kind.label}: ${formatCount(counts[kind.level]!)}` }))
  const notes = [`Top left: x ${frame.x}, z ${frame.z}`, `${plural(frame.zoom, 'block')} a pixel, north up`]
  const legend = drawLegend([target.world.name, target.dimension.id], entries, notes)
  const page = new Picture(
    map.width + legend.width + 3 * PADDING,
    Math.max(map.height, legend.height) + 2 * PADDING,
  )
  page.paste(map, PADDING, PADDING)
  page.paste(legend, map.width + 2 * PADDING, PADDING)
  for (let at = 0; at < page.width * page.height; at++) if (page.alphaAt(at) < 255) page.set(at, PAPER)
  await writeFile(output, page.toPng())
  return { ...report, image: { path: output, ...frame, width: page.width, height: page.height } }
}

/** The terrain shows only as light and shade, so that each colour stays what the legend says. */
function styled({ colour, pattern }: Style, x: number, y: number, terrain: Colour | undefined): Colour {
  const marked = PATTERNS[pattern](x, y) ? mix(colour, 0x000000, 0.33) : colour
  return terrain === undefined ? marked : lit(marked, 0.45 + 1.1 * Math.min(brightnessOf(terrain), 0.65))
}

function drawLegend(titles: string[], entries: Kind[], notes: string[]): Picture {
  const lines = [
    ...titles.map((title) => ({ text: title.slice(0, MAX_LETTERS), ink: INK, style: undefined })),
    ...entries.map((style) => ({ text: style.label, ink: INK, style })),
    ...notes.map((text) => ({ text, ink: FAINT_INK, style: undefined })),
  ].map((line) => ({ ...line, left: line.style ? SWATCH + LETTER_WIDTH : 0 }))
  const width = Math.max(...lines.map(({ text, left }) => left + text.length * LETTER_WIDTH))
  const legend = new Picture(width, lines.length * LINE)
  for (const [index, { text, ink, style, left }] of lines.entries()) {
    write(legend, text, left, index * LINE + (SWATCH - LETTER_HEIGHT) / 2, ink)
    for (let y = 0; style && y < SWATCH; y++) {
      for (let x = 0; x < SWATCH; x++)
        legend.set((index * LINE + y) * width + x, styled(style, x, y, undefined))
    }
  }
  return legend
}
