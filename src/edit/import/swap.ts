import { existsSync, rmSync } from 'node:fs'
import { dirname } from 'node:path'
import { messageOf, RussetError, UsageError } from '../../codec/errors.ts'
import { renamePatiently } from '../../codec/held-files.ts'
import { type Position, regionFileName, regionOfChunk, slotOf } from '../../region/coordinates.ts'
import { STORES } from '../../world/layout.ts'
import { changeRegion, type RegionPermit, type StoreEdits } from '../../world/region-change.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../../world/transaction.ts'
import { undoLastChange } from '../../world/undo.ts'
import { protectedAreasOf } from '../protection.ts'
import { RegionReader } from '../region-reader.ts'
import type { SlotEdit } from '../region-task.ts'
import { type EditReport, emptyReport } from '../report.ts'
import type { WriteOptions } from '../run.ts'
import { hasSlot, slotsInAreas } from '../selection.ts'
import type { Target } from '../target.ts'
import { dimensionsOf } from './ends.ts'
import { editFor, MAX_CHUNK, movePositions, readWholeChunk } from './whole-chunk.ts'

interface Side {
  at: Position
  reader: RegionReader
}

/**
 * Exchanges two chunks with their entities, which keep their UUIDs, and points of interest. One of the places
 * may be empty. Throws, with nothing changed, unless both can be moved.
 */
export async function swapChunks(
  target: Target,
  first: Position,
  second: Position,
  options: WriteOptions = {},
): Promise<EditReport> {
  const { dryRun = false, undoExpiry = DEFAULT_UNDO_EXPIRY } = options
  refuseBadPlaces(target, [first, second], options)
  const sides = sidesOf(target, first, second)
  const readers = [...new Set(sides.map(({ reader }) => reader))]
  // Between the writes to two regions, one chunk is only in the undo data.
  const isUndoBorrowed = undoExpiry === 0 && readers.length > 1
  const transaction = new Transaction([target.world], {
    description: 'swap',
    undoExpiry: isUndoBorrowed ? DEFAULT_UNDO_EXPIRY : undoExpiry,
    isDryRun: dryRun,
  })
  const permits = readers.map(({ region }) => transaction.permit(target.world, target.dimension, region))
  const report: EditReport = {
    ...emptyReport(target),
    dryRun,
    chunksProtected: 0,
    bytesRemoved: 0,
    undoBytes: 0,
  }
  try {
    try {
      exchange(target, sides, permits, report)
    } finally {
      transaction.end()
    }
  } catch (error) {
    if (permits.some(({ recordPath }) => recordPath && existsSync(recordPath)))
      await rollBack(target, error, options)
    throw error
  }
  if (!isUndoBorrowed) return { ...report, undoExpiresAt: transaction.undoExpiresAt?.toISOString() }
  if (permits[0]!.recordPath) discardAtOnce(dirname(permits[0]!.recordPath))
  return { ...report, undoBytes: 0 }
}

function refuseBadPlaces(target: Target, places: [Position, Position], options: WriteOptions): void {
  const areas = protectedAreasOf(target, options)
  for (const { x, z } of places) {
    if (![x, z].every((value) => Number.isInteger(value) && Math.abs(value) <= MAX_CHUNK)) {
      throw new UsageError('bad-position', `${x},${z} are not the coordinates of a chunk`)
    }
    if (hasSlot(slotsInAreas(regionOfChunk(x, z), areas), slotOf(x, z))) {
      const reason = 'chunks.protected or a plugin protects it; --ignore-protected swaps it all the same'
      throw new RussetError('protected-chunk', reason, { place: `chunk ${x},${z}` })
    }
  }
  if (places[0].x === places[1].x && places[0].z === places[1].z) {
    throw new UsageError('bad-position', 'a chunk cannot be swapped with itself')
  }
}

/** Two chunks of one region share its reader. */
function sidesOf({ dimension }: Target, first: Position, second: Position): [Side, Side] {
  const readerAt = ({ x, z }: Position) =>
    new RegionReader(dimension.dir, regionOfChunk(x, z), Buffer.allocUnsafe)
  const [one, other] = [readerAt(first), readerAt(second)]
  const isShared = regionFileName(one.region) === regionFileName(other.region)
  return [
    { at: first, reader: one },
    { at: second, reader: isShared ? one : other },
  ]
}

function exchange(target: Target, sides: [Side, Side], permits: RegionPermit[], report: EditReport): void {
  const arrivals = sides.map((side, index) => ({ ...side, edit: moved(target, sides[1 - index]!, side.at) }))
  report.chunks = arrivals.filter(({ edit }) => edit.region).length
  if (report.chunks === 0) throw new RussetError('no-chunk', 'there is no chunk at either place')
  for (const [index, permit] of permits.entries()) {
    const { reader } = sides[index]!
    const edits = { region: new Map(), entities: new Map(), poi: new Map() } satisfies StoreEdits
    for (const { at, edit } of arrivals.filter((arrival) => arrival.reader === reader)) {
      for (const store of STORES) edits[store].set(slotOf(at.x, at.z), edit[store])
    }
    const { bytesRemoved, undoBytes } = changeRegion(permit, reader.stores(), edits, Buffer.allocUnsafe)
    report.bytesRemoved += bytesRemoved
    report.undoBytes += undoBytes
  }
}

function moved(target: Target, { at, reader }: Side, to: Position): Required<SlotEdit> {
  try {
    const chunk = readWholeChunk(reader, slotOf(at.x, at.z))
    const dimensions = dimensionsOf(target, target)
    if (chunk) movePositions(chunk, { x: to.x - at.x, y: 0, z: to.z - at.z, dimensions })
    return editFor(chunk)
  } catch (cause) {
    if (!(cause instanceof RussetError)) throw cause
    throw new RussetError(cause.code, cause.message, { place: `chunk ${at.x},${at.z}`, cause })
  }
}

async function rollBack({ world }: Target, cause: unknown, { workers }: WriteOptions): Promise<void> {
  const undone = await undoLastChange(world.root, { workers }).catch(() => undefined)
  if (undone?.errors.length === 0) return
  const reason = `the swap stopped half way (${messageOf(cause)}); russet undo puts both chunks back`
  throw new RussetError('unfinished-change', reason, { place: world.root, cause })
}

/** Undoing only one of the two regions would lose a chunk, so their records must not go one by one. */
function discardAtOnce(changeFolder: string): void {
  const discarded = `${changeFolder}.discarded`
  renamePatiently(changeFolder, discarded)
  rmSync(discarded, { recursive: true })
}
