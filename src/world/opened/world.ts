import { statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { RussetError } from '../../codec/errors.ts'
import { checkOption } from '../../codec/options.ts'
import type { Extent } from '../chunk/sections.ts'
import { makeFolder } from '../durable-files.ts'
import { aboveRegionFolder, dimensionIdOf, type Located, locate, OVERWORLD } from '../layout.ts'
import { dataVersionOf } from '../level.ts'
import { lockWorlds } from '../lock.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../transaction.ts'
import { ChunkAccess } from './chunk-access.ts'
import { Dimension } from './dimension.ts'
import { dimensionsIn, isInMcRegion, type Placed, placeFor } from './dimension-folders.ts'
import { Session } from './session.ts'

export interface WorldOptions {
  /** `read` by default, which takes no lock. `write` holds the world's lock until `close`. */
  mode?: 'read' | 'write' | undefined
  /** How many region files may be open at once; 32 by default. */
  maxOpenFiles?: number | undefined
  /** By dimension id: the floor and the height in blocks, where a data pack has changed them. */
  heights?: Readonly<Record<string, { minY: number; height: number }>> | undefined
}

export interface SaveOptions {
  /** What `russet undo` calls this change. */
  description?: string | undefined
  /** False keeps no undo data. */
  undo?: boolean | undefined
}

interface Opened extends Placed {
  view: Dimension
  chunks: ChunkAccess
}

/** A world on disk. Edits reach it only by `save`. */
export class World {
  /** As `level.dat` says: 0 before 1.9, and undefined if there is none. */
  readonly dataVersion: number | undefined
  readonly #path: string
  readonly #located: Located
  readonly #session: Session
  readonly #opened: Opened[]
  readonly #heights: Map<string, Extent>
  #unlock = () => {}

  private constructor(path: string, { mode = 'read', maxOpenFiles, heights = {} }: WorldOptions) {
    checkOption('mode', mode, ['read', 'write'])
    this.#heights = new Map(Object.entries(heights).map(([id, extent]) => [dimensionIdOf(id), { ...extent }]))
    this.#path = path
    this.#located = locate(aboveRegionFolder(path))
    this.#session = new Session(path, { isWritable: mode === 'write', maxOpenFiles })
    this.dataVersion = dataVersionOf(this.#located.worlds[0]!)
    this.#opened = dimensionsIn(this.#located).map((placed) => this.#open(placed))
    if (mode !== 'write') return
    if (this.#opened.some(isInMcRegion)) {
      const reason = 'a McRegion world can only be read this way; change its .mcr files with russet/region'
      throw new RussetError('foreign-format', reason, { place: path })
    }
    this.#unlock = lockWorlds(this.#located.worlds, 'write')
    try {
      // Edits must not build on what a killed run left half done.
      this.#begin({ undo: false }).end()
    } catch (error) {
      this.close()
      throw error
    }
  }

  /** Opens a world's folder, one dimension's, or a server's with the worlds that Bukkit splits its world into. */
  static open(path: string, options: WorldOptions = {}): World {
    return new World(resolve(path), options)
  }

  get dimensions(): Dimension[] {
    return this.#opened.map(({ view }) => view)
  }

  /** By its id, or as the commands take it: `the_end`, `nether`, `DIM-1`. Throws if the world has no folder for it. */
  dimension(id: string = OVERWORLD): Dimension {
    const found = this.#find(id)
    if (found) return found
    const ids = this.dimensions.map((dimension) => dimension.id).join(', ') || 'none'
    throw new RussetError('no-dimension', `there is no dimension ${id}; it has ${ids}`, { place: this.#path })
  }

  /** The dimension, with its folders made at once if they are missing. Only a data pack makes the game load a new id. */
  createDimension(id: string): Dimension {
    this.#session.check('write')
    const found = this.#find(id)
    if (found) return found
    if (this.#located.dimension) {
      throw new RussetError('bad-dimension', 'this is one dimension; open its world to add another', {
        place: this.#path,
      })
    }
    const placed = placeFor(this.#located.worlds, dimensionIdOf(id))
    makeFolder(join(placed.dimension.dir, 'region'), statSync(placed.world.root))
    placed.world.dimensions.push(placed.dimension)
    this.#opened.push(this.#open(placed))
    return this.dimension(id)
  }

  /** Writes all edits as one change that `russet undo` reverts. After a failure it can be called again for the rest. */
  save(options: SaveOptions = {}): void {
    this.#session.check('write')
    for (const { chunks } of this.#opened) chunks.flush()
    if (!this.#opened.some(({ chunks }) => chunks.store.hasUnsaved)) return
    this.#session.closeRegionFiles()
    const transaction = this.#begin(options)
    try {
      for (const { world, dimension, chunks } of this.#opened) {
        chunks.store.save((region) => transaction.permit(world, dimension, region))
      }
    } finally {
      transaction.end()
    }
    this.#session.dropSpilled()
  }

  /** Closes the files and releases the lock. Edits that were not saved are dropped. */
  close(): void {
    this.#unlock()
    this.#session.close()
  }

  #find(id: string): Dimension | undefined {
    const withId = (wanted: string) => this.dimensions.find((dimension) => dimension.id === wanted)
    return withId(id) ?? withId(dimensionIdOf(id))
  }

  #open(placed: Placed): Opened {
    const source = {
      ...placed.dimension,
      dataVersion: this.dataVersion,
      isMcRegion: isInMcRegion(placed),
      extent: this.#heights.get(placed.dimension.id),
    }
    const chunks = new ChunkAccess(source, this.#session)
    const view = new Dimension(source, this.#session, chunks)
    return { ...placed, view, chunks }
  }

  #begin({ description = 'script', undo = true }: SaveOptions): Transaction {
    const undoExpiry = undo ? DEFAULT_UNDO_EXPIRY : 0
    return new Transaction(this.#located.worlds, { description, undoExpiry, isLocked: true })
  }
}
