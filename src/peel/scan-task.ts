// Gathers the facts about one region. It runs in a worker.
import { join } from 'node:path'
import { messageOf, RussetError } from '../codec/errors.ts'
import type { Position } from '../region/coordinates.ts'
import { type Allocate, readOversizedFlags, readRegion } from '../region/region-folder.ts'
import type { RegionImage, StoredChunk } from '../region/region-image.ts'
import { holdsOwnedEntity, readAge, readSummary } from '../world/chunk-summary.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { withScratchMemory } from '../world/scratch-memory.ts'
import { stampOf } from '../world/stamp.ts'
import { CHUNK_FIELDS, FLAG, type RegionFacts } from './region-facts.ts'
import { MAX_TICKS } from './rules.ts'

export interface ScanTask {
  dir: string
  region: Position
  isThorough: boolean
  /** The stamp of the facts that the caller has already. */
  knownStamp: string | undefined
}

export interface Scanned {
  /** Undefined if the caller's facts still hold. */
  facts: RegionFacts | undefined
  /** Whether the files had been still for so long that any later write is sure to change the stamp. */
  isSettled: boolean
}

/** The coarsest file times in use, those of FAT. */
const SETTLING_MILLISECONDS = 2000

export default function scanRegion(task: ScanTask): Scanned | Failure {
  return orFailure(() => {
    const { stamp, changedAt } = stampOf(task.dir, task.region)
    if (stamp === task.knownStamp) return { facts: undefined, isSettled: true }
    const isSettled = Date.now() - changedAt > SETTLING_MILLISECONDS
    return { facts: withScratchMemory((allocate) => gather(task, stamp, allocate)), isSettled }
  })
}

function gather({ dir, region, isThorough }: ScanTask, stamp: string, allocate: Allocate): RegionFacts {
  const terrain = readRegion(join(dir, 'region'), region, allocate)
  const entities = isThorough ? readRegion(join(dir, 'entities'), region, allocate) : undefined
  const oversized = readOversizedFlags(join(dir, 'region'), region)
  const slots = terrain.slots()
  const chunks = new Int32Array(slots.length * CHUNK_FIELDS)
  const structures: number[] = []
  const problems: RegionFacts['problems'] = []
  let isMixedUp = false

  for (let index = 0; index < slots.length; index++) {
    const slot = slots[index]!
    let flags = oversized?.[slot] ? FLAG.oversized : 0
    let ticks: number | undefined
    try {
      const chunk = soleChunk(terrain, slot)
      const summary = isThorough ? readSummary(chunk) : undefined
      const age = summary ?? readAge(chunk)
      if ((age.slot ?? slot) !== slot) {
        isMixedUp = true
        throw new RussetError('bad-chunk', 'another chunk is in its place, so all of its region stays')
      }
      ticks = age.inhabitedTime
      if (summary?.hasOwnedEntity) flags |= FLAG.ownedEntity
      for (const { minX, minZ, maxX, maxZ } of summary?.structures ?? [])
        structures.push(slot, minX, minZ, maxX, maxZ)
      if (ticks === undefined) {
        flags |= FLAG.noCounter
        problems.push({ slot, reason: 'it has no InhabitedTime' })
      }
    } catch (error) {
      flags |= FLAG.unreadable
      problems.push({ slot, reason: messageOf(error) })
    }
    try {
      if (entities?.has(slot) && holdsOwnedEntity(soleChunk(entities, slot))) flags |= FLAG.ownedEntity
    } catch (error) {
      flags |= FLAG.unreadableEntities
      problems.push({ slot, reason: `its entities cannot be read: ${messageOf(error)}` })
    }
    chunks[index * CHUNK_FIELDS] = slot | flags
    chunks[index * CHUNK_FIELDS + 1] = Math.min(Math.ceil(ticks ?? 0), MAX_TICKS)
    chunks[index * CHUNK_FIELDS + 2] = terrain.timestamp(slot)
  }
  // Paper finds the missing chunk again in sectors that the header does not name, which a rewrite would drop.
  if (isMixedUp) for (let at = 0; at < chunks.length; at += CHUNK_FIELDS) chunks[at]! |= FLAG.unreadable
  return { region, stamp, isThorough, chunks, structures: new Int32Array(structures), problems }
}

function soleChunk(image: RegionImage, slot: number): StoredChunk {
  if (image.overlaps(slot)) throw new RussetError('bad-chunk', 'it shares its sectors with another chunk')
  return image.chunk(slot)!
}
