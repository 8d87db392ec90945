import { join } from 'node:path'
import type { Compressed } from '../../region/compression.ts'
import { chunkAt, type Position, regionFileName, regionOfChunk, slotOf } from '../../region/coordinates.ts'
import { mcRegionsIn, regionsIn } from '../../region/region-folder.ts'
import type { StoredChunk } from '../../region/region-image.ts'
import { STORES, type Store } from '../layout.ts'
import { changeRegion, type RegionPermit, readStores } from '../region-change.ts'
import { withScratchMemory } from '../scratch-memory.ts'
import type { Session, Spilled } from './session.ts'
import { fileNameIn, type Source } from './source.ts'

type Unsaved = Omit<StoredChunk, 'payload'> & Spilled

interface UnsavedRegion {
  region: Position
  /** By slot; null for a removal. */
  stores: Record<Store, Map<number, Unsaved | null>>
}

/** The compressed chunks of a dimension: those in its files, and over them those that are not saved yet. */
export class ChunkStore {
  readonly #source: Source
  readonly #session: Session
  readonly #unsaved = new Map<string, UnsavedRegion>()

  constructor(source: Source, session: Session) {
    this.#source = source
    this.#session = session
  }

  get hasUnsaved(): boolean {
    return this.#unsaved.size > 0
  }

  regions(): Position[] {
    const all = [
      ...(this.#source.isMcRegion ? mcRegionsIn : regionsIn)(join(this.#source.dir, 'region')),
      ...[...this.#unsaved.values()].map(({ region }) => region),
    ]
    return [...new Map(all.map((region) => [regionFileName(region), { ...region }])).values()]
  }

  chunksIn(region: Position): Position[] {
    const slots = new Set(this.#fileOf('region', region)?.slots())
    for (const [slot, chunk] of this.#unsavedIn('region', region) ?? []) {
      if (chunk) slots.add(slot)
      else slots.delete(slot)
    }
    return [...slots].map((slot) => chunkAt(region, slot))
  }

  has(store: Store, { x, z }: Position): boolean {
    const region = regionOfChunk(x, z)
    const unsaved = this.#unsavedIn(store, region)?.get(slotOf(x, z))
    return unsaved === undefined ? !!this.#fileOf(store, region)?.has(slotOf(x, z)) : unsaved !== null
  }

  read(store: Store, { x, z }: Position): Compressed | undefined {
    const region = regionOfChunk(x, z)
    const unsaved = this.#unsavedIn(store, region)?.get(slotOf(x, z))
    if (unsaved === undefined) return this.#fileOf(store, region)?.read(slotOf(x, z))
    return this.#restored(unsaved) ?? undefined
  }

  /** All of the parts, or none if the temporary folder is full. */
  put({ x, z }: Position, parts: [Store, StoredChunk | null][]): void {
    if (parts.length === 0) return
    const spilled = parts.map(([store, chunk]) => [store, chunk && this.#spilled(chunk)] as const)
    const region = regionOfChunk(x, z)
    const key = regionFileName(region)
    const unsaved = this.#unsaved.get(key) ?? {
      region,
      stores: { region: new Map(), entities: new Map(), poi: new Map() },
    }
    for (const [store, chunk] of spilled) unsaved.stores[store].set(slotOf(x, z), chunk)
    this.#unsaved.set(key, unsaved)
  }

  /** Region by region. After a failure, those that were not written are still unsaved. */
  save(permitFor: (region: Position) => RegionPermit): void {
    for (const [key, { region, stores }] of this.#unsaved) {
      const editsOf = (store: Store) =>
        new Map([...stores[store]].map(([slot, chunk]) => [slot, this.#restored(chunk)]))
      const edits = Object.fromEntries(STORES.map((store) => [store, editsOf(store)]))
      withScratchMemory((allocate) =>
        changeRegion(permitFor(region), readStores(this.#source.dir, region, allocate), edits, allocate),
      )
      this.#unsaved.delete(key)
    }
  }

  #fileOf(store: Store, region: Position) {
    return this.#session.regionFile(join(this.#source.dir, store, fileNameIn(this.#source, region)), region)
  }

  #unsavedIn(store: Store, region: Position) {
    return this.#unsaved.get(regionFileName(region))?.stores[store]
  }

  #spilled({ payload, ...rest }: StoredChunk): Unsaved {
    return { ...rest, ...this.#session.spill(payload) }
  }

  #restored(chunk: Unsaved | null): StoredChunk | null {
    return chunk && { ...chunk, payload: this.#session.readSpilled(chunk) }
  }
}
