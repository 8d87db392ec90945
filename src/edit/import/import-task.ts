// Fills one region of the target from the up to four regions of the source that land on it.
import { RussetError } from '../../codec/errors.ts'
import { nbt } from '../../nbt/build.ts'
import { numberIn } from '../../nbt/tags.ts'
import { chunkAt, regionFileName, regionOfChunk, slotOf } from '../../region/coordinates.ts'
import { parseChunk } from '../../region/stored-chunk.ts'
import { formatOf, isFinished, isSince } from '../../world/chunk/format.ts'
import { CLASSIC, type Extent, extentOf } from '../../world/chunk/sections.ts'
import { type Failure, orFailure } from '../../world/failure.ts'
import { END, NETHER, OVERWORLD } from '../../world/layout.ts'
import { withScratchMemory } from '../../world/scratch-memory.ts'
import type { SectionRange } from '../change/fields.ts'
import { RegionReader } from '../region-reader.ts'
import { type EditTask, editSlots, type RegionEdited, type SlotEdit } from '../region-task.ts'
import type { ImportCounts } from '../report.ts'
import { isWithin, restack } from './heights.ts'
import { keepSections, mergeSections } from './merge.ts'
import type { Move } from './positions.ts'
import { UuidRenewal } from './uuids.ts'
import { editFor, MAX_CHUNK, movePositions, readWholeChunk, type WholeChunk } from './whole-chunk.ts'

export interface ImportJob {
  sourceDir: string
  move: Move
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

const VANILLA_EXTENTS: Record<string, Extent> = {
  [OVERWORLD]: { minY: -64, height: 384 },
  [NETHER]: CLASSIC,
  [END]: CLASSIC,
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
    const { move, overwrite, sections, inhabitedTime } = this.#job
    if (!overwrite && this.#to.image('region').has(slot)) {
      this.counts.chunksInTheWay++
      return undefined
    }
    const source = readWholeChunk(from, fromSlot)
    if (!source) throw new RussetError('file-changed', 'it has gone from the source')
    const base = sections && readWholeChunk(this.#to, slot)
    const isChosen = (y: number) => !!sections?.some(([from, to]) => y >= from && y <= to)
    const own = extentOf(source.terrain)
    if (sections) keepSections(source, isChosen)
    movePositions(source, move)
    for (const root of [source.terrain.root, source.entities]) if (root) this.#renewal?.renewIn(root)
    const extent = base ? extentOf(base.terrain) : (this.#extentFor(source, slot) ?? own)
    const isRestacked = move.y !== 0 || extent.minY !== own.minY || extent.height !== own.height
    const isCut = isRestacked && restack(source, move.y, extent)
    if (this.#entersNetherOrEnd()) source.terrain.body.value.delete('blending_data')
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

  /** There the game would bend new terrain towards the heights of the overworld. */
  #entersNetherOrEnd(): boolean {
    const { from, to } = this.#job.move.dimensions ?? {}
    return from !== to && (to === NETHER || to === END)
  }

  /** The height of another dimension: as the chunk that is replaced shows it, or else as the game has it. */
  #extentFor({ terrain }: WholeChunk, slot: number): Extent | undefined {
    const { dimensions } = this.#job.move
    if (!dimensions || dimensions.from === dimensions.to || !isSince(terrain, 'containers')) return undefined
    const old = orFailure(() => formatOf(parseChunk(this.#to.chunk('region', slot)!)))
    const isTelling = !('failure' in old) && isSince(old, 'containers') && isFinished(old)
    return isTelling ? extentOf(old) : VANILLA_EXTENTS[dimensions.to]
  }
}
