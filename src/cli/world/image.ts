import { type Command, InvalidArgumentError, Option } from 'commander'
import { UsageError } from '../../codec/errors.ts'
import { formatCount, plural } from '../../codec/wording.ts'
import type { ImageReport } from '../../map/image.ts'
import type { RenderOptions } from '../../map/look.ts'
import type { OverlayOptions } from '../../map/overlay.ts'
import { runLongTask } from '../long-task.ts'
import * as value from '../option-values.ts'
import { print, warn } from '../output.ts'
import {
  addChoiceOptions,
  addTool,
  type ChoiceFlags,
  choiceFrom,
  type ToolFlags,
  targetFrom,
} from './options.ts'
import { printReport } from './output.ts'

interface Flags extends ToolFlags, ChoiceFlags, RenderOptions {
  output: string
  zoom?: number
  overlay?: string
  overlayData?: string
  overlayMin?: string
  overlayMax?: string
  overlayMinHue?: number
  overlayMaxHue?: number
}

export function addImageCommand(world: Command): void {
  const command = addTool(world, 'image', 'draw a map as a PNG')
    .requiredOption('-o, --output <file>', 'the picture to write')
    .option(
      '--zoom <blocks>',
      'blocks a pixel: 1, 2, 4 and so on (default: what fits)',
      value.wholeNumber(1, 65_536),
    )
  addRenderOptions(addChoiceOptions(command))
    .optionsGroup('Overlay:')
    .option(
      '--overlay <type>',
      'colour chunks by InhabitedTime, Timestamp, LastUpdate, DataVersion, Entities, TileEntities, AverageHeight, Blocks, Path or Script',
    )
    .option('--overlay-data <text>', 'the names for Blocks, the path for Path, or the module for Script')
    .option('--overlay-min <value>', 'the low end of the scale (default: the least value)')
    .option('--overlay-max <value>', 'its high end, such as 10m (default: the greatest value)')
    .option('--overlay-min-hue <hue>', 'the colour of the low end, from 0 to 1 (default: 0.67, blue)', number)
    .option('--overlay-max-hue <hue>', 'that of the high end (default: 0, red)', number)
    .action(run)
}

/** The flags are named as the fields of `RenderOptions`. */
export function addRenderOptions(command: Command): Command {
  return command
    .optionsGroup('How it looks:')
    .addOption(
      new Option(
        '--view <view>',
        'the top, the highest cave, the tallest cave, or one layer (default: surface; cavern in the Nether)',
      ).choices(['surface', 'caves', 'cavern', 'layer']),
    )
    .option('--height <y>', 'leave out the blocks above this', number)
    .option('--no-shade', 'do not light slopes')
    .option('--no-water-shade', 'do not show the depth of water')
    .option('--no-height-shade', 'do not make high ground lighter')
    .optionsGroup('Options:')
}

/** What a report says about the picture, after its first line. */
export function describeImage({ image, overlay }: Pick<ImageReport, 'image' | 'overlay'>): string[] {
  if (!image) return []
  const { path, width, height, zoom, x, z } = image
  const size = `${formatCount(width)} by ${formatCount(height)} pixels`
  const scale = overlay ? [`  ${overlay.type} goes from ${overlay.min} to ${overlay.max}`] : []
  return [`Wrote ${path}: ${size}, ${plural(zoom, 'block')} a pixel, from x ${x}, z ${z}.`, ...scale]
}

function number(text: string): number {
  if (/^-?(\d+\.?\d*|\.\d+)$/.test(text)) return Number(text)
  throw new InvalidArgumentError('expected a number')
}

async function run(dir: string | undefined, flags: Flags): Promise<void> {
  const { drawImage } = await import('../../map/image.ts')
  const [target, choice, overlay] = [
    await targetFrom(dir, flags),
    await choiceFrom(flags),
    overlayFrom(flags),
  ]
  const report = await runLongTask('Drawing', (task) =>
    drawImage(target, choice, flags.output, { ...flags, overlay, ...task }),
  )
  printReport(report, ['draw', 'drew'], flags.json)
  if (!flags.json) print(describeImage(report))
  if (overlay && report.image && !report.overlay) warn('no chunk has a value for the overlay')
}

function overlayFrom(flags: Flags): OverlayOptions | undefined {
  const {
    overlayData: data,
    overlayMin: min,
    overlayMax: max,
    overlayMinHue: minHue,
    overlayMaxHue: maxHue,
  } = flags
  const details = { data, min, max, minHue, maxHue }
  if (flags.overlay !== undefined) return { type: flags.overlay, ...details }
  if (Object.values(details).every((detail) => detail === undefined)) return undefined
  throw new UsageError('bad-overlay', 'the --overlay-… flags need --overlay')
}
