// Draws every tile of a dimension ahead of its use.
import { mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { messageOf, RussetError } from '../codec/errors.ts'
import { emptyReport, MAX_PROBLEMS, type ToolReport } from '../edit/report.ts'
import type { RunOptions } from '../edit/run.ts'
import type { Target } from '../edit/target.ts'
import { chunkAt, type Position } from '../region/coordinates.ts'
import { failureOf } from '../world/failure.ts'
import { RegionWorkers } from '../world/workers.ts'
import { checkZoom, lookOf, type RenderOptions, TILE_ZOOMS } from './look.ts'
import { TileStore } from './tile-store.ts'

export interface CacheOptions extends RenderOptions, RunOptions {
  /** Also writes the tiles here, as `<zoom>/r.<x>.<z>.png`. */
  output?: string | undefined
  /** The only zoom to write to `output`. The cache always gets them all. */
  zoom?: number | undefined
}

/** Its chunks are those that had to be drawn. */
export interface CacheReport extends ToolReport {
  /** Where the tiles are. */
  folder: string
  regions: number
  regionsDrawn: number
  /** The cache reached its limit, and dropped its oldest tiles. */
  overflowed: boolean
}

/** Regions under way for each thread, so that none idles while files are written. */
const LANES_PER_THREAD = 2

export async function fillCache(target: Target, options: CacheOptions = {}): Promise<CacheReport> {
  const { output, zoom, signal, threads = 4 } = options
  if (zoom !== undefined) checkZoom(zoom, TILE_ZOOMS.at(-1)!)
  const look = lookOf(target.dimension, options)
  const zooms = zoom === undefined || output === undefined ? TILE_ZOOMS : [zoom]
  if (output !== undefined)
    for (const each of zooms) await mkdir(join(output, String(each)), { recursive: true })

  const report = { ...emptyReport(target), regions: 0, regionsDrawn: 0 }
  const workers = options.workers ?? new RegionWorkers(options.threads)
  const store = new TileStore(target, {
    workers,
    onDrawn({ slots, leftAlone }, region) {
      report.regionsDrawn++
      report.chunks += slots.length
      report.chunksLeftAlone += leftAlone.length
      const listed = leftAlone.slice(0, MAX_PROBLEMS - report.problems.length)
      report.problems.push(...listed.map(({ slot, reason }) => ({ ...chunkAt(region, slot), reason })))
    },
  })
  const isFutile = () => output === undefined && store.cache.writeError !== undefined

  async function fill(region: Position): Promise<void> {
    // Asked for together, so that one drawing serves them all even if it cannot be kept.
    const tiles = await Promise.all(zooms.map((each) => store.tile(region, each, look)))
    for (const [index, png] of tiles.entries()) {
      if (!png || output === undefined) continue
      await writeFile(join(output, String(zooms[index]), `r.${region.x}.${region.z}.png`), png)
    }
  }

  try {
    const regions = store.regions()
    const queue = regions.values()
    const lane = async () => {
      for (const region of queue) {
        if (signal?.aborted || isFutile()) return
        await fill(region).catch((error) => report.errors.push(failureOf(error).failure))
        report.regions++
        options.onProgress?.(report.regions / regions.length)
      }
    }
    await Promise.all(Array.from({ length: threads * LANES_PER_THREAD }, lane))
  } finally {
    if (!options.workers) await workers.close()
  }
  const { folder, writeError, hasOverflowed } = store.cache
  if (isFutile()) throw new RussetError('cache-unwritable', messageOf(writeError), { place: folder })
  return {
    ...report,
    interrupted: signal?.aborted ?? false,
    folder: output ?? folder,
    overflowed: hasOverflowed,
  }
}
