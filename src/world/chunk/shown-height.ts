// How high a dimension is, which data packs and mods can change, as its own chunks show it.
import { join } from 'node:path'
import { valueIn } from '../../nbt/tags.ts'
import { type Position, regionFileName } from '../../region/coordinates.ts'
import { readIfPresent, readRegion, regionsIn } from '../../region/region-folder.ts'
import { HEADER_BYTES, RegionImage } from '../../region/region-image.ts'
import { parseChunk } from '../../region/stored-chunk.ts'
import { orFailure } from '../failure.ts'
import { isFloorGuessed } from './floor.ts'
import { type ChunkFormat, formatOf, isSince } from './format.ts'
import { type Extent, extentOf } from './sections.ts'

export interface ShownHeight extends Extent {
  /** By a chunk from before 1.18, so an upgrade may have raised it since. */
  isOld: boolean
}

const MAX_REGIONS = 8
const MAX_CHUNKS_A_REGION = 32
const NOTHING = Buffer.alloc(0)

/** The tallest among the chunks that were saved last, since the others may be from before it was raised. */
export function shownHeightOf(dir: string): ShownHeight | undefined {
  const folder = join(dir, 'region')
  return regionsIn(folder)
    .map((region) => ({ region, savedAt: lastSaveIn(folder, region) }))
    .sort((a, b) => b.savedAt - a.savedAt)
    .slice(0, MAX_REGIONS)
    .flatMap(({ region }) => unlessDamaged(() => shownIn(readRegion(folder, region))) ?? [])
    .sort((a, b) => Number(a.isOld) - Number(b.isOld) || b.height - a.height)[0]
}

/** The game saves a list for each section of the dimension, and can fail on a chunk that has more. */
export function listedHeightOf({ body }: ChunkFormat): number {
  return (valueIn(body, 'PostProcessing', 'list')?.length ?? 0) * 16
}

function lastSaveIn(folder: string, region: Position): number {
  const path = join(folder, regionFileName(region))
  const savedAt = unlessDamaged(() => {
    const header = new RegionImage(readIfPresent(path, undefined, HEADER_BYTES) ?? NOTHING, () => NOTHING)
    return Math.max(-1, ...header.slots().map((slot) => header.timestamp(slot)))
  })
  return savedAt ?? -1
}

function shownIn(image: RegionImage): ShownHeight | undefined {
  const slots = image.slots().toSorted((a, b) => image.timestamp(b) - image.timestamp(a))
  for (const slot of slots.slice(0, MAX_CHUNKS_A_REGION)) {
    const shown = unlessDamaged(() => shownBy(formatOf(parseChunk(image.chunk(slot)!))))
    if (shown) return shown
  }
  return undefined
}

/** Other programs leave out the sections that are empty, so their chunks show nothing. */
function shownBy(format: ChunkFormat): ShownHeight | undefined {
  const extent = extentOf(format)
  if (listedHeightOf(format) !== extent.height || isFloorGuessed(format)) return undefined
  return { ...extent, isOld: !isSince(format, 'containers') }
}

function unlessDamaged<T>(read: () => T): T | undefined {
  const result = orFailure(() => ({ value: read() }))
  return 'failure' in result ? undefined : result.value
}
