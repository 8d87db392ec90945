import { existsSync, readdirSync, statSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { regionFileName } from '../region/coordinates.ts'
import { type Failure, orFailure } from './failure.ts'
import { type Dimension, locate } from './layout.ts'
import { seedIn, seedOf } from './level.ts'
import { Transaction } from './transaction.ts'
import {
  type Change,
  changesOf,
  hasExpired,
  isUndone,
  leftAloneFolderIn,
  pathInWorld,
  removeChange,
  type StoredChange,
} from './undo-history.ts'
import {
  newerFormat,
  readRecord,
  recordsIn,
  removeRecord,
  UNDO_FORMAT_VERSION,
  type UndoRecord,
} from './undo-record.ts'
import type { RegionUndone, UndoTask } from './undo-task.ts'
import { RegionWorkers } from './workers.ts'

export interface ChangeSummary extends Change {
  /** Of one that is undone, only the chunks that were left alone remain. */
  state: 'undoable' | 'undone' | 'expired'
  /** The disk space that its undo data takes. */
  bytes: number
}

export interface UndoOptions {
  dryRun?: boolean | undefined
  /** Threads that are running already. They are left running. */
  workers?: RegionWorkers | undefined
  signal?: AbortSignal | undefined
  onProgress?: ((fraction: number) => void) | undefined
}

export interface UndoReport {
  change: Change
  dryRun: boolean
  /** It was stopped early, and the next undo does the rest. */
  interrupted: boolean
  chunksRestored: number
  /** Chunks that have come into use since the change. */
  leftAlone: (RegionUndone['leftAlone'][number] & { dir: string })[]
  /** Folders, laid out like worlds, that keep the old versions of those chunks until the change expires. */
  oldChunksIn: string[]
  /** Regions that could not be restored. Their undo data stays, for another try. */
  errors: Failure['failure'][]
  earlierChanges: number
}

/** One change, with a part for each world that it touched. */
type Parts = [StoredChange, ...StoredChange[]]

/** The undo data of a world or of the worlds of a server folder, oldest first. */
export function listChanges(path: string): ChangeSummary[] {
  return changesAt(path).map(summaryOf)
}

/** Those that are not undone, oldest first. It does not measure them, and so is quick. */
export function standingChanges(path: string): Change[] {
  return changesAt(path)
    .filter((parts) => !parts.every(isUndone))
    .map(changeOf)
}

/** Frees the space of all undo data, and returns the changes that are now final. */
export function discardChanges(path: string): ChangeSummary[] {
  const changes = changesAt(path)
  const summaries = changes.map(summaryOf)
  // Not under a lock: this is what an operator needs when the disk fills up beside a running server.
  for (const part of changes.flat()) removeChange(part)
  return summaries
}

/** Puts back what the last change to a world, or to the worlds of a server folder, removed or altered. */
export async function undoLastChange(path: string, options: UndoOptions = {}): Promise<UndoReport> {
  const { dryRun = false, signal } = options
  const { parts, earlierChanges } = lastChangeAt(path, dryRun)
  for (const { world, seed } of parts) refuseOtherSeed(seed, seedOf(world), world.root)
  const report: UndoReport = {
    change: changeOf(parts),
    dryRun,
    interrupted: false,
    chunksRestored: 0,
    leftAlone: [],
    oldChunksIn: [],
    errors: [],
    earlierChanges,
  }
  const worlds = [...new Set(parts.map(({ world }) => world))]
  const transaction = new Transaction(worlds, { description: 'undo', undoExpiry: 0, isDryRun: dryRun })
  try {
    const tasks = parts.flatMap((part) => tasksFor(part, transaction, report))
    const done = await runTasks(tasks, report, options)
    report.interrupted = !!signal?.aborted && done < tasks.length
  } finally {
    transaction.end()
  }
  report.oldChunksIn = parts.map(({ folder }) => leftAloneFolderIn(folder)).filter((path) => existsSync(path))
  return report
}

function lastChangeAt(path: string, dryRun: boolean): { parts: Parts; earlierChanges: number } {
  const changes = changesAt(path).filter((parts) => !parts.every(isUndone))
  const parts = changes.pop()
  if (!parts) throw new RussetError('nothing-to-undo', 'there is no change to undo', { place: path })
  const earlierChanges = changes.filter(([change]) => !hasExpired(change)).length
  if (parts[0].version > UNDO_FORMAT_VERSION) throw newerFormat(parts[0].folder)
  if (!hasExpired(parts[0])) return { parts, earlierChanges }
  // It must not bar the way for good, nor may an earlier change be undone in its place unannounced.
  if (!dryRun) for (const part of parts) removeChange(part)
  const advice = earlierChanges > 0 ? '; undo again to go back to the one before' : ''
  throw new RussetError('nothing-to-undo', `the last change expired at ${parts[0].expiresAt}${advice}`, {
    place: path,
  })
}

function refuseOtherSeed(then: string | undefined, now: string | undefined, place: string): void {
  if (then === undefined || now === undefined || now === then) return
  const reason = 'its seed is not the one it had at the last change, so the undo data is of another world'
  throw new RussetError('other-world', reason, { place })
}

function tasksFor(part: StoredChange, transaction: Transaction, report: UndoReport): UndoTask[] {
  const seeds = new Map(part.world.dimensions.map((dimension) => [dimension, seedIn(dimension.dir)]))
  return recordsIn(part.folder).flatMap((recordPath) => {
    const task = orFailure((): UndoTask => {
      const record = readRecord(recordPath)
      const dimension = dimensionOf(part, record)
      refuseOtherSeed(part.dimensionSeeds?.[record.dimension.path], seeds.get(dimension), dimension.dir)
      return { permit: transaction.permit(part.world, dimension, record.region), recordPath }
    })
    if ('failure' in task) report.errors.push(task.failure)
    return 'failure' in task ? [] : task
  })
}

/** Returns how many of the tasks were run. */
async function runTasks(tasks: UndoTask[], report: UndoReport, options: UndoOptions): Promise<number> {
  let done = 0
  function collect(result: RegionUndone | Failure, { permit: { dir, region }, recordPath }: UndoTask): void {
    done++
    options.onProgress?.(done / tasks.length)
    if ('failure' in result) {
      const { code, message } = result.failure
      report.errors.push({ code, message: `${join(dir, 'region', regionFileName(region))}: ${message}` })
      return
    }
    report.chunksRestored += result.restored
    report.leftAlone.push(...result.leftAlone.map((chunk) => ({ dir, ...chunk })))
    // One by one, so that undoing needs little more room than the undo data has.
    if (!report.dryRun) removeRecord(recordPath)
  }
  const workers = options.workers ?? new RegionWorkers()
  try {
    await workers.each('world/undo-task.js', tasks, collect, options.signal)
  } finally {
    if (!options.workers) await workers.close()
  }
  return done
}

/** 26.1 moves every dimension, and an old folder that it leaves behind is no longer read. */
function dimensionOf(
  { world, dimensions }: StoredChange,
  { dimension: { id, path } }: UndoRecord,
): Dimension {
  const namesakes = world.dimensions.filter((dimension) => dimension.id === id)
  const at = (matches: (path: string) => boolean) =>
    namesakes.find((other) => matches(pathInWorld(world, other)))
  const dimension =
    at((other) => other.startsWith('dimensions/') && !dimensions?.includes(other)) ??
    at((other) => other === path)
  if (dimension) return dimension
  throw new RussetError('no-dimension', `the dimension ${id} is gone`, { place: join(world.root, path) })
}

function changesAt(path: string): Parts[] {
  const { worlds, otherWorlds } = locate(resolve(path))
  const byId = new Map<string, Parts>()
  for (const part of [...worlds, ...otherWorlds].flatMap(changesOf)) {
    const parts = byId.get(part.id)
    if (!parts) byId.set(part.id, [part])
    else if (!parts.some(({ folder }) => folder === part.folder)) parts.push(part)
  }
  return [...byId.values()].sort(([a], [b]) => (a.id < b.id ? -1 : 1))
}

function changeOf([{ id, description, madeAt, expiresAt }]: Parts): Change {
  return { id, description, madeAt, expiresAt }
}

function summaryOf(parts: Parts): ChangeSummary {
  const state = hasExpired(parts[0]) ? 'expired' : parts.every(isUndone) ? 'undone' : 'undoable'
  return { ...changeOf(parts), state, bytes: parts.reduce((sum, { folder }) => sum + bytesIn(folder), 0) }
}

function bytesIn(folder: string): number {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => statSync(join(folder, path), { throwIfNoEntry: false }))
    .reduce((sum, stats) => sum + (stats?.isFile() ? stats.size : 0), 0)
}
