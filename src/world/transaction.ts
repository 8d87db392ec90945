import { randomBytes } from 'node:crypto'
import { join } from 'node:path'
import { syncFolder } from '../codec/sync-folder.ts'
import type { Position } from '../region/coordinates.ts'
import { type Dimension, isFolder, STORES, type World } from './layout.ts'
import { lockWorlds } from './lock.ts'
import type { RegionPermit } from './region-change.ts'
import { recoverSwaps } from './swap-recovery.ts'
import { changeFolderOf, changeFoldersOf, pathInWorld, startChange, tidyChanges } from './undo-history.ts'
import { recordPathIn, removeRecord } from './undo-record.ts'

export const DEFAULT_UNDO_EXPIRY = 7 * 24 * 3600 * 1000
/** Later times would not be valid dates everywhere. */
const LATEST_EXPIRY = Date.UTC(9999, 0)

export interface TransactionOptions {
  /** What `russet undo` calls this change. */
  description: string
  /** For how many milliseconds the change can be undone; zero keeps no undo data. */
  undoExpiry: number
  /** Takes no lock and writes nothing. */
  isDryRun?: boolean | undefined
  /** The caller holds the locks already, and goes on holding them. */
  isLocked?: boolean | undefined
}

/**
 * The one way to change worlds. It holds their locks, finishes what a killed run left, and keeps undo data.
 * Each region is changed whole or not at all, by `changeRegion` with a permit from here.
 */
export class Transaction {
  readonly undoExpiresAt: Date | undefined
  readonly #worlds: World[]
  /** Set if undo data is kept. */
  readonly #changeId: string | undefined
  readonly #nonce = randomBytes(6).toString('hex')
  readonly #isDryRun: boolean
  readonly #unlock: () => void
  /** The dimension folders that may have been written to. */
  readonly #dirs = new Set<string>()
  #permits = 0

  constructor(worlds: World[], { description, undoExpiry, isDryRun = false, isLocked }: TransactionOptions) {
    this.#worlds = isDryRun ? [] : worlds
    this.#isDryRun = isDryRun
    this.#unlock = lockWorlds(isLocked ? [] : this.#worlds, 'write')
    try {
      for (const { dir } of this.#worlds.flatMap(({ dimensions }) => dimensions)) this.#recover(dir)
      for (const world of this.#worlds) tidyChanges(world)
      if (undoExpiry === 0 || this.#worlds.length === 0) return
      this.undoExpiresAt = new Date(Math.min(Date.now() + undoExpiry, LATEST_EXPIRY))
      this.#changeId = startChange(this.#worlds, description, this.undoExpiresAt)
    } catch (error) {
      this.end()
      throw error
    }
  }

  /** A region may be changed once in a transaction. */
  permit(world: World, dimension: Dimension, region: Position): RegionPermit {
    const key = String(this.#permits++)
    const changeId = this.#changeId
    if (this.#worlds.includes(world)) this.#dirs.add(dimension.dir)
    return {
      dir: dimension.dir,
      dimension: { id: dimension.id, path: pathInWorld(world, dimension) },
      region,
      swapId: changeId ? `${changeId}_${key}` : `${this.#nonce}-${key}`,
      isDryRun: this.#isDryRun,
      recordPath: changeId && recordPathIn(changeFolderOf(world, changeId), key),
    }
  }

  /** Call it once no region is being changed, whether or not all went well. */
  end(): void {
    try {
      for (const dir of this.#dirs) {
        // A worker may have died half way, and the server should not start on what it left.
        this.#recover(dir)
        for (const folder of STORES.map((store) => join(dir, store)).filter(isFolder)) syncFolder(folder)
      }
      for (const world of this.#worlds) tidyChanges(world)
    } finally {
      this.#unlock()
    }
  }

  #recover(dir: string): void {
    recoverSwaps(dir, (swapId) => {
      const [changeId = '', key] = swapId.split('_')
      if (key === undefined) return
      const folders = this.#worlds.flatMap((world) => changeFoldersOf(world, changeId))
      for (const folder of folders) removeRecord(recordPathIn(folder, key))
    })
  }
}
