import { join, relative, sep } from 'node:path'
import type { Position } from '../region/coordinates.ts'
import { syncFolder } from './durable-files.ts'
import { recoverSwaps } from './file-swap.ts'
import { type Dimension, isFolder, STORES, type World } from './layout.ts'
import { lockWorlds } from './lock.ts'
import type { RegionPermit } from './region-change.ts'
import { changeFolderOf, newChangeId, recordPathIn, startChange, tidyChanges } from './undo-history.ts'
import { removeRecord } from './undo-record.ts'

export const DEFAULT_UNDO_EXPIRY = 7 * 24 * 3600 * 1000

export interface TransactionOptions {
  /** What `russet undo` calls this change. */
  description: string
  /** For how many milliseconds the change can be undone; zero keeps no undo data. */
  undoExpiry: number
  /** Takes no lock and writes nothing. */
  isDryRun?: boolean | undefined
}

/**
 * The one way to change worlds. It holds their locks, finishes what a killed run left, and keeps undo data.
 * Each region is changed whole or not at all, by `changeRegion` with a permit from here.
 */
export class Transaction {
  readonly undoExpiresAt: Date | undefined
  readonly #worlds: World[]
  readonly #id: string
  readonly #isDryRun: boolean
  readonly #unlock: () => void
  #permits = 0

  constructor(worlds: World[], { description, undoExpiry, isDryRun = false }: TransactionOptions) {
    this.#worlds = isDryRun ? [] : worlds
    this.#isDryRun = isDryRun
    this.#unlock = lockWorlds(this.#worlds, 'write')
    try {
      this.#id = newChangeId(this.#worlds)
      for (const world of this.#worlds) recover(world)
      if (undoExpiry === 0 || isDryRun) return
      this.undoExpiresAt = new Date(Date.now() + undoExpiry)
      const times = { madeAt: new Date().toISOString(), expiresAt: this.undoExpiresAt.toISOString() }
      for (const world of this.#worlds) startChange(world, { id: this.#id, description, ...times })
    } catch (error) {
      this.#unlock()
      throw error
    }
  }

  /** A region may be changed once in a transaction. */
  permit(world: World, { id, dir }: Dimension, region: Position): RegionPermit {
    const key = String(this.#permits++)
    return {
      dir,
      dimension: { id, path: relative(world.root, dir).replaceAll(sep, '/') },
      region,
      swapId: `${this.#id}_${key}`,
      isDryRun: this.#isDryRun,
      undo: this.undoExpiresAt && { folder: changeFolderOf(world, this.#id), key },
    }
  }

  /** Call it once no region is being changed, whether or not all went well. */
  end(): void {
    try {
      for (const world of this.#worlds) {
        // A worker may have died half way, and the server must not start on what it left.
        recover(world)
        for (const folder of world.dimensions.flatMap(storeFolders).filter(isFolder)) syncFolder(folder)
      }
    } finally {
      this.#unlock()
    }
  }
}

function recover(world: World): void {
  for (const dimension of world.dimensions) {
    recoverSwaps(storeFolders(dimension), (swapId) => {
      const [changeId = '', key = ''] = swapId.split('_')
      removeRecord(recordPathIn(changeFolderOf(world, changeId), key))
    })
  }
  tidyChanges(world)
}

function storeFolders({ dir }: Dimension): string[] {
  return STORES.map((store) => join(dir, store))
}
