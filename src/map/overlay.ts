// An overlay colours each chunk by a number. This is what the user asks for; `overlay-values.ts` finds the numbers.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { parseTicks } from '../codec/duration.ts'
import { messageOf, UsageError } from '../codec/errors.ts'
import { parseNames } from '../edit/query/names.ts'
import { parseTimestamp } from '../edit/query/timestamp.ts'
import { STORES, type Store } from '../world/layout.ts'

/** Named as in MCA Selector. */
export const OVERLAY_TYPES = [
  'InhabitedTime',
  'Timestamp',
  'LastUpdate',
  'DataVersion',
  '#Entities',
  '#TileEntities',
  'AverageHeight',
  '#Blocks',
  'Path',
  'Script',
] as const
type OverlayType = (typeof OVERLAY_TYPES)[number]

export interface OverlayOptions {
  /** One of `OVERLAY_TYPES`, in any case, and with or without its `#`. */
  type: string
  /** For `#Blocks` their names, for `Path` such as `region/block_ticks.size`, for `Script` a module's path. */
  data?: string | undefined
  /** The ends of the scale: numbers, or as a query spells them. By default the least and the greatest value. */
  min?: string | number | undefined
  max?: string | number | undefined
  /** From 0 to 1 around the colour wheel. By default from blue (2/3) to red (0). */
  minHue?: number | undefined
  maxHue?: number | undefined
}

/** What to find out about each chunk. Plain data, which a worker can be sent. */
export type Measure =
  | { type: Exclude<OverlayType, '#Blocks' | 'Path' | 'Script'> }
  | { type: '#Blocks'; names: string[] }
  | { type: 'Path'; store: Store; parts: (string | number)[]; isSize: boolean }
  | { type: 'Script'; path: string }

export interface Overlay {
  measure: Measure
  min: number | undefined
  max: number | undefined
  minHue: number
  maxHue: number
}

export async function overlayOf(options: OverlayOptions): Promise<Overlay> {
  const { minHue = 2 / 3, maxHue = 0 } = options
  const measure = await measureOf(options)
  const [min, max] = [options.min, options.max].map((end) => endOfScale(measure.type, end))
  if (min !== undefined && max !== undefined && min > max)
    throw badOverlay('its minimum is above its maximum')
  if (![minHue, maxHue].every((hue) => hue >= 0 && hue <= 1))
    throw badOverlay('a hue is a number from 0 to 1')
  return { measure, min, max, minHue, maxHue }
}

export async function measureOf({
  type: typed,
  data,
}: Pick<OverlayOptions, 'type' | 'data'>): Promise<Measure> {
  const plain = (name: string) => name.replace('#', '').toLowerCase()
  const type = OVERLAY_TYPES.find((known) => plain(known) === plain(typed))
  if (!type) throw badOverlay(`${JSON.stringify(typed)} is not one of ${OVERLAY_TYPES.join(', ')}`)
  if (type !== '#Blocks' && type !== 'Path' && type !== 'Script') {
    if (data) throw badOverlay(`${type} takes no --overlay-data`)
    return { type }
  }
  if (!data) throw badOverlay(`${type} needs --overlay-data`)
  if (type === '#Blocks') return { type, names: parseNames('Palette', data) }
  if (type === 'Path') return pathOf(data)
  if (!/\.[cm]?[jt]s$/.test(data) || !existsSync(data)) {
    throw badOverlay('Script needs the path of a TypeScript module; Groovy is not supported')
  }
  const { loadScript } = await import('../edit/query/script.ts')
  loadScript(resolve(data))
  return { type, path: resolve(data) }
}

/** MCA Selector's spelling: slashes between the steps, `[0]` for an element, and a backslash to escape. */
function pathOf(text: string): Measure {
  const path = text.replace(/(?<!\\)\.size$/, '')
  const [first, ...steps] = path.match(/(?:\\.|[^/])+/g) ?? []
  const store = STORES.find((name) => name === first)
  if (!store || steps.length === 0) {
    throw badOverlay('a path starts with region/, entities/ or poi/, as in region/block_ticks.size')
  }
  const parts = steps.map((step) =>
    /^\[\d+]$/.test(step) ? Number(step.slice(1, -1)) : step.replace(/\\(.)/g, '$1'),
  )
  return { type: 'Path', store, parts, isSize: path !== text }
}

function endOfScale(type: OverlayType, end: string | number | undefined): number | undefined {
  if (end === undefined) return undefined
  const text = String(end).trim()
  if (/^-?\d+(\.\d+)?$/.test(text)) return Number(text)
  try {
    if (type === 'InhabitedTime' || type === 'LastUpdate') return parseTicks(text)
    if (type === 'Timestamp') return parseTimestamp(text)
  } catch (error) {
    throw badOverlay(messageOf(error))
  }
  throw badOverlay(`${JSON.stringify(text)} is not a number`)
}

function badOverlay(reason: string): UsageError {
  return new UsageError('bad-overlay', reason, { place: 'the overlay' })
}
