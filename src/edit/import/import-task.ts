// Fills one region of the target from the up to four regions of the source that land on it.
import { RussetError } from '../../codec/errors.ts'
import { nbt } from '../../nbt/build.ts'
import { numberIn } from '../../nbt/tags.ts'
import { chunkAt, regionFileName, regionOfChunk, slotOf } from '../../region/coordinates.ts'
import { isFloorGuessed, sectionsWithPalette } from '../../world/chunk/floor.ts'
import { extentOf } from '../../world/chunk/sections.ts'
import { type Failure, orFailure } from '../../world/failure.ts'
import { withScratchMemory } from '../../world/scratch-memory.ts'
import type { SectionRange } from '../change/fields.ts'
import { RegionReader } from '../region-reader.ts'
import { type EditTask, editSlots, type RegionEdited, type SlotEdit } from '../region-task.ts'
import type { ImportCounts } from '../report.ts'
import { type Destination, extentAt, isNetherOrEnd } from './destination.ts'
import { isWithin, restack } from './heights.ts'
import { keepSections, mergeSections } from './merge.ts'
import type { Move } from './positions.ts'
import { UuidRenewal } from './uuids.ts'
import { editFor, MAX_CHUNK, movePositions, readWholeChunk, type WholeChunk } from './whole-chunk.ts'

export interface ImportJob {
  sourceDir: string
  move: Move
  destination: Destination | undefined
  overwrite: boolean
  /** As they are numbered in the source. */
  sections: SectionRange[] | undefined
  /** Set if entities get new UUIDs. */
  uuidSalt: string | undefined
  inhabitedTime: number
}

export interface ImportTask extends EditTask<ImportJob> {
  /** The slots that a chunk lands on. */
  incoming: number[]
  /** Those of the entities that are copied, in and around the chunks that come here. */
  uuids: Int32Array[]
}

export default function importIntoRegion(task: ImportTask): (RegionEdited & ImportCounts) | Failure {
  const { job, region } = task
  return orFailure(() =>
    withScratchMemory((allocate) => {
      const to = new RegionReader(task.permit.dir, region, allocate)
      const sources = new Map<string, RegionReader>()
      const importer = new Importer(task, to)
      const edited = editSlots(task, { slots: task.incoming, leftAlone: [] }, to, allocate, (slot) => {
        const at = chunkAt(region, slot)
        if (Math.max(Math.abs(at.x), Math.abs(at.z)) > MAX_CHUNK) {
          throw new RussetError('bad-position', 'this is beyond the edge of the world')
        }
        const [x, z] = [at.x - job.move.x, at.z - job.move.z]
        const name = regionFileName(regionOfChunk(x, z))
        if (!sources.has(name))
          sources.set(name, new RegionReader(job.sourceDir, regionOfChunk(x, z), allocate))
        return importer.editOf(slot, sources.get(name)!, slotOf(x, z))
      })
      return { ...edited, ...importer.counts }
    }),
  )
}

class Importer {
  readonly counts: ImportCounts = { chunksInTheWay: 0, chunksCut: 0, chunksUninhabited: 0 }
  readonly #job: ImportJob
  readonly #to: RegionReader
  readonly #renewal: UuidRenewal | undefined

  constructor({ job, uuids }: ImportTask, to: RegionReader) {
    this.#job = job
    this.#to = to
    this.#renewal = job.uuidSalt === undefined ? undefined : new UuidRenewal(uuids, job.uuidSalt)
  }

  editOf(slot: number, from: RegionReader, fromSlot: number): SlotEdit | undefined {
    const { move, destination, overwrite, sections, inhabitedTime } = this.#job
    if (!overwrite && this.#to.image('region').has(slot)) {
      this.counts.chunksInTheWay++
      return undefined
    }
    const source = readWholeChunk(from, fromSlot)
    if (!source) throw new RussetError('file-changed', 'it has gone from the source')
    const base = sections && readWholeChunk(this.#to, slot)
    const isChosen = (y: number) => !!sections?.some(([from, to]) => y >= from && y <= to)
    const own = extentOf(source.terrain)
    const extent = base ? extentOf(base.terrain) : destination ? extentAt(destination, source.terrain) : own
    const isRestacked = move.y !== 0 || extent.minY !== own.minY || extent.height !== own.height
    if (isRestacked && isRiskyToRestack(source, base)) {
      const reason =
        'this chunk of 1.17 does not show where its world ends, so its blocks cannot move up or down'
      throw new RussetError('bad-height', reason)
    }
    if (sections) keepSections(source, isChosen)
    movePositions(source, move)
    for (const root of [source.terrain.root, source.entities]) if (root) this.#renewal?.renewIn(root)
    const isCut = isRestacked && restack(source, move.y, own, extent)
    // There the game would bend new terrain towards the heights of the overworld.
    if (isNetherOrEnd(destination?.id)) source.terrain.body.value.delete('blending_data')
    if (base) mergeSections(source, base, (y) => isChosen(y - move.y) && isWithin(own, y - move.y))

    const result = base ?? source
    const ticks = numberIn(result.terrain.body, 'InhabitedTime')
    const isRaised = inhabitedTime > (ticks ?? 0)
    if (isRaised) result.terrain.body.value.set('InhabitedTime', nbt.long(inhabitedTime))
    else if (ticks === 0) this.counts.chunksUninhabited++
    if (isCut) this.counts.chunksCut++
    const isMoved = move.x !== 0 || move.z !== 0 || move.dimensions?.from !== move.dimensions?.to
    if (isMoved || isRestacked || isRaised || sections || this.#renewal) return editFor(result)
    return from.copyOf(fromSlot)
  }
}

/** In 1.17, blocks could come to lie outside the world. */
function isRiskyToRestack(source: WholeChunk, base: WholeChunk | undefined): boolean {
  const isGuess = [source, base].some((chunk) => chunk && isFloorGuessed(chunk.terrain))
  return isGuess && sectionsWithPalette(source.terrain).length > 0
}
