import { join } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { type Position, regionFileName, slotOf } from '../region/coordinates.ts'
import { type Allocate, readIfPresent, readOversizedFlags, readRegion } from '../region/region-folder.ts'
import { HEADER_BYTES, RegionImage, type StoredChunk } from '../region/region-image.ts'
import type { Store } from '../world/layout.ts'
import type { RegionStores } from '../world/region-change.ts'

const NOTHING = Buffer.alloc(0)

/** One region of a dimension. Each file is read when it is first needed, and only once. */
export class RegionReader {
  readonly region: Position
  readonly #dir: string
  readonly #allocate: Allocate
  readonly #images: Partial<RegionStores> = {}
  readonly #headers = new Map<string, RegionImage>()
  #oversized: Buffer | undefined

  constructor(dir: string, region: Position, allocate: Allocate) {
    this.#dir = dir
    this.region = region
    this.#allocate = allocate
  }

  image(store: Store): RegionImage {
    this.#images[store] ??= readRegion(join(this.#dir, store), this.region, this.#allocate)
    return this.#images[store]
  }

  stores(): RegionStores {
    return { region: this.image('region'), entities: this.image('entities'), poi: this.image('poi') }
  }

  /** Undefined for an empty slot. Throws for a damaged one. */
  chunk(store: Store, slot: number): StoredChunk | undefined {
    const image = this.image(store)
    if (image.overlaps(slot)) throw new RussetError('bad-chunk', 'it shares its sectors with another chunk')
    return image.chunk(slot)
  }

  /** What all three stores hold for a slot, as it is. */
  copyOf(slot: number): Record<Store, StoredChunk | null> {
    const copyIn = (store: Store) => this.chunk(store, slot) ?? null
    return { region: copyIn('region'), entities: copyIn('entities'), poi: copyIn('poi') }
  }

  /** The slots and timestamps of this region's terrain or a neighbour's, without its chunks. */
  header(region = this.region): RegionImage {
    const name = regionFileName(region)
    if (!this.#headers.has(name)) {
      const bytes = readIfPresent(join(this.#dir, 'region', name), this.#allocate, HEADER_BYTES)
      this.#headers.set(name, new RegionImage(bytes ?? NOTHING, () => NOTHING))
    }
    return this.#headers.get(name)!
  }

  /** In whichever region the chunk lies. */
  hasTerrainAt(x: number, z: number): boolean {
    return this.header({ x: x >> 5, z: z >> 5 }).has(slotOf(x, z))
  }

  /** Throws if old Paper moved some of the chunk's entities and block entities to a file of their own. */
  refuseSidecar(slot: number): void {
    this.#oversized ??= readOversizedFlags(join(this.#dir, 'region'), this.region) ?? NOTHING
    if (this.#oversized[slot])
      throw new RussetError('oversized-chunk', "part of it is in one of old Paper's oversized sidecar files")
  }
}
