import { join, resolve } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import type { Position } from '../region/coordinates.ts'
import { type Failure, orFailure } from './failure.ts'
import { type Dimension, isFolder, locate, type World } from './layout.ts'
import { seedOf } from './level.ts'
import { Transaction } from './transaction.ts'
import { bytesOfChange, type Change, changesOf, hasExpired, recordsOf, removeChange } from './undo-history.ts'
import { readRecord, removeRecord, type UndoRecord } from './undo-record.ts'
import type { RegionUndone, UndoTask } from './undo-task.ts'
import { RegionWorkers } from './workers.ts'

export interface ChangeSummary extends Omit<Change, 'seed'> {
  /** The disk space that its undo data takes. */
  bytes: number
}

export interface UndoReport {
  change: Omit<Change, 'seed'>
  dryRun: boolean
  chunksRestored: number
  /** Chunks that players have inhabited since the change. */
  leftAlone: (Position & { dir: string })[]
  /** Regions that could not be restored. Their undo data stays, for another try. */
  errors: Failure['failure'][]
  earlierChanges: number
}

/** What can be undone in a world or in the worlds of a server folder, oldest first. */
export function listChanges(path: string): ChangeSummary[] {
  const worlds = worldsAt(path)
  return changesIn(worlds).map((change) => ({
    ...change,
    bytes: worlds.reduce((sum, world) => sum + bytesOfChange(world, change.id), 0),
  }))
}

/** Frees the space of all undo data, and returns the changes that are now final. */
export function discardChanges(path: string): ChangeSummary[] {
  const worlds = worldsAt(path)
  // Not under a lock: this is what an operator needs when the disk fills up beside a running server.
  const changes = listChanges(path)
  for (const world of worlds) for (const { id } of changes) removeChange(world, id)
  return changes
}

/** Puts back what the last change to a world, or to the worlds of a server folder, removed or altered. */
export async function undoLastChange(
  path: string,
  { dryRun = false }: { dryRun?: boolean | undefined } = {},
): Promise<UndoReport> {
  const all = worldsAt(path)
  const changes = changesIn(all)
  const change = changes.pop()
  if (change === undefined)
    throw new RussetError('nothing-to-undo', 'there is no change to undo', { place: path })
  if (hasExpired(change)) {
    throw new RussetError('nothing-to-undo', `the last change expired at ${change.expiresAt}`, {
      place: path,
    })
  }
  const worlds = all.filter((world) => changesOf(world).some(({ id }) => id === change.id))
  const transaction = new Transaction(worlds, { description: 'undo', undoExpiry: 0, isDryRun: dryRun })
  const workers = new RegionWorkers()
  try {
    const earlierChanges = changes.filter((earlier) => !hasExpired(earlier)).length
    const report: UndoReport = {
      change,
      dryRun,
      chunksRestored: 0,
      leftAlone: [],
      errors: [],
      earlierChanges,
    }
    for (const world of worlds) refuseOtherWorld(world, change.id)
    for (const world of worlds) await undoIn(world, transaction, workers, report)
    return report
  } finally {
    await workers.close()
    transaction.end()
  }
}

async function undoIn(
  world: World,
  transaction: Transaction,
  workers: RegionWorkers,
  report: UndoReport,
): Promise<void> {
  const tasks = recordsOf(world, report.change.id).flatMap((recordPath) => {
    const task = orFailure((): UndoTask => {
      const record = readRecord(recordPath)
      return { permit: transaction.permit(world, dimensionOf(world, record), record.region), recordPath }
    })
    if ('failure' in task) report.errors.push(task.failure)
    return 'failure' in task ? [] : task
  })
  await workers.each<UndoTask, RegionUndone>(
    'world/undo-task.js',
    tasks,
    (result, { permit, recordPath }) => {
      if ('failure' in result) return void report.errors.push(result.failure)
      report.chunksRestored += result.restored
      report.leftAlone.push(...result.leftAlone.map((chunk) => ({ dir: permit.dir, ...chunk })))
      // One by one, so that undoing needs little more room than the undo data has.
      if (!report.dryRun) removeRecord(recordPath)
    },
  )
}

/** By its id if it is no longer where it was: 26.1 moves every dimension. */
function dimensionOf(world: World, { dimension: { id, path } }: UndoRecord): Dimension {
  const dir = join(world.root, path)
  const dimension = isFolder(join(dir, 'region'))
    ? { id, dir }
    : world.dimensions.find((other) => other.id === id)
  if (!dimension) throw new RussetError('no-dimension', `the dimension ${id} is gone`, { place: dir })
  return dimension
}

function refuseOtherWorld(world: World, id: string): void {
  const then = changesOf(world).find((change) => change.id === id)?.seed
  const now = seedOf(world)
  if (then === undefined || now === undefined || then === now) return
  const reason = 'its seed is not the one it had at the last change, so the undo data is of another world'
  throw new RussetError('other-world', reason, { place: world.root })
}

function changesIn(worlds: World[]): Omit<Change, 'seed'>[] {
  const byId = new Map(worlds.flatMap(changesOf).map(({ seed: _, ...change }) => [change.id, change]))
  return [...byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1))
}

function worldsAt(path: string): World[] {
  const { worlds, otherWorlds } = locate(resolve(path))
  return [...worlds, ...otherWorlds]
}
