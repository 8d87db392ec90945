// The tiles and overlay values of a dimension, made in workers and kept on disk. It only reads the world, and
// takes no lock.
import { createHash } from 'node:crypto'
import { existsSync } from 'node:fs'
import { join, relative } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import type { RegionResult } from '../edit/region-task.ts'
import type { Target } from '../edit/target.ts'
import { type Position, regionFileName } from '../region/coordinates.ts'
import { regionsIn } from '../region/region-folder.ts'
import type { Failure } from '../world/failure.ts'
import { stampOf } from '../world/stamp.ts'
import { stateFolderOf } from '../world/undo-history.ts'
import type { RegionWorkers } from '../world/workers.ts'
import { DiskCache } from './disk-cache.ts'
import { checkZoom, lookOf, type RenderOptions, TILE_ZOOMS } from './look.ts'
import { type Measure, measureOf, type OverlayOptions } from './overlay.ts'
import type { TileFiles, TileTask } from './tile-task.ts'

export interface TileStoreOptions {
  /** They are left running. A tile that nobody wants any more when they ask for it is not drawn. */
  workers: Pick<RegionWorkers, 'each'>
  /** For the caches of all of the world's dimensions together. 1 GiB by default. */
  maxBytes?: number | undefined
  /** Hears of each region whose tiles had to be drawn. */
  onDrawn?: ((result: RegionResult, region: Position) => void) | undefined
}

type Asker = AbortSignal | undefined

const DEFAULT_MAX_BYTES = 1024 ** 3
const MAX_WAITING = 4096
const DROPPED = { failure: { code: 'dropped', message: 'its tile is no longer wanted' } } as
  | TileFiles
  | Failure

export class TileStore {
  readonly cache: DiskCache
  readonly #target: Target
  readonly #options: TileStoreOptions
  readonly #waiting = new Map<string, { files: Promise<Uint8Array[]>; askers: Asker[] }>()

  constructor(target: Target, options: TileStoreOptions) {
    const { world } = target
    this.#target = target
    this.#options = options
    this.cache = new DiskCache(
      join(stateFolderOf(world), 'map'),
      world.root,
      options.maxBytes ?? DEFAULT_MAX_BYTES,
    )
  }

  /** Where there are tiles. */
  regions(): Position[] {
    return regionsIn(join(this.#target.dimension.dir, 'region'))
  }

  /** The PNG of a region at one of `TILE_ZOOMS`, 512 / zoom pixels a side. Undefined if there is no such region. */
  async tile(
    region: Position,
    zoom: number,
    options: RenderOptions = {},
    signal?: AbortSignal,
  ): Promise<Uint8Array | undefined> {
    checkZoom(zoom, TILE_ZOOMS.at(-1)!)
    const { dimension } = this.#target
    return this.#file(
      { dir: dimension.dir, region, look: lookOf(dimension, options) },
      TILE_ZOOMS.indexOf(zoom),
      signal,
    )
  }

  /** A value for each chunk of a region, at `z << 5 | x`, or NaN. Undefined if there is no such region. */
  async values(
    region: Position,
    overlay: Pick<OverlayOptions, 'type' | 'data'>,
    signal?: AbortSignal,
  ): Promise<Float64Array | undefined> {
    const bytes = await this.#file(
      { dir: this.#target.dimension.dir, region, measure: await measureOf(overlay) },
      0,
      signal,
    )
    return bytes && new Float64Array(Uint8Array.from(bytes).buffer)
  }

  async #file(task: TileTask, index: number, asker: Asker): Promise<Uint8Array | undefined> {
    const { dir, region } = task
    if (!Number.isInteger(region.x) || !Number.isInteger(region.z)) return undefined
    if (!existsSync(join(dir, 'region', regionFileName(region)))) return undefined
    // Taken first, so that what a save overtakes is stale at once.
    const { stamp } = stampOf(dir, region)
    const cached = await this.cache.read(this.#keyOf(task, index), stamp)
    if (cached) return cached
    const key = this.#keyOf(task, 0) + stamp
    this.#waiting.get(key)?.askers.push(asker)
    if (!this.#waiting.has(key)) {
      if (this.#waiting.size >= MAX_WAITING)
        throw new RussetError('busy', 'too many tiles are waiting to be drawn')
      const askers = [asker]
      const files = this.#make(task, stamp, askers).finally(() => this.#waiting.delete(key))
      this.#waiting.set(key, { files, askers })
    }
    return (await this.#waiting.get(key)!.files)[index]
  }

  async #make(task: TileTask, stamp: string, askers: Asker[]): Promise<Uint8Array[]> {
    let result = DROPPED
    function* ifWanted(): Generator<TileTask> {
      if (askers.some((asker) => !asker?.aborted)) yield task
    }
    await this.#options.workers.each<TileTask, TileFiles>('map/tile-task.js', ifWanted(), (made) => {
      result = made
    })
    if ('failure' in result) {
      const place = join(task.dir, 'region', regionFileName(task.region))
      throw new RussetError(result.failure.code, result.failure.message, { place })
    }
    if ('look' in task) this.#options.onDrawn?.(result, task.region)
    if ('look' in task || followsStamp(task.measure)) {
      for (const [index, file] of result.files.entries())
        await this.cache.write(this.#keyOf(task, index), stamp, file)
    }
    return result.files
  }

  #keyOf({ dir, region, ...what }: TileTask, index: number): string {
    const kind = JSON.stringify([relative(this.#target.world.root, dir), what])
    return join(
      createHash('sha1').update(kind).digest('hex').slice(0, 16),
      `r.${region.x}.${region.z}.${index}.cache`,
    )
  }
}

/** A script may answer differently although the region is the same, and a stamp does not cover `poi`. */
function followsStamp(measure: Measure): boolean {
  return measure.type !== 'Script' && !(measure.type === 'Path' && measure.store === 'poi')
}
