import { ByteReader } from '../../codec/byte-reader.ts'
import { messageOf, RussetError } from '../../codec/errors.ts'
import { MAX_DECOMPRESSED_BYTES } from '../../codec/lazy-bytes.ts'
import { readNamedTag, serializeNbt } from '../../nbt/binary.ts'
import type { CompoundTag } from '../../nbt/tags.ts'
import { COMPRESSION, compress, decompress } from '../../region/compression.ts'
import { chunkAt, type Position } from '../../region/coordinates.ts'
import { EXTERNAL_FLAG, type StoredChunk } from '../../region/region-image.ts'
import { asStored } from '../../region/stored-chunk.ts'
import { type ChunkFormat, formatOf } from '../../world/chunk/format.ts'
import { refuseUnreadableSize } from '../../world/chunk/readable-size.ts'
import { STORES, type Store } from '../../world/layout.ts'
import type { RegionReader } from '../region-reader.ts'
import type { SlotEdit } from '../region-task.ts'

interface OpenPart {
  name: string
  tag: CompoundTag
  /** As it was read; undefined for a part that is new. */
  bytes?: Buffer
}

/** One chunk in all three stores while fields are set. Each part is inflated only if a field asks for it. */
export class Draft {
  readonly position: Position
  readonly isForced: boolean
  /** To be given to each part. */
  timestamp: number | undefined
  /** Likewise; with `EXTERNAL_FLAG` for a file of its own. */
  compression: number | undefined
  readonly #reader: RegionReader
  readonly #slot: number
  readonly #open = new Map<Store, OpenPart>()
  #format: ChunkFormat | undefined
  #skipped: string | undefined

  constructor(reader: RegionReader, slot: number, isForced: boolean) {
    this.position = chunkAt(reader.region, slot)
    this.isForced = isForced
    this.#reader = reader
    this.#slot = slot
  }

  /** Of the terrain, with the data version that it was read with. */
  get format(): ChunkFormat {
    this.#format ??= formatOf(this.root('region')!)
    return this.#format
  }

  /** Undefined where the store has nothing for this chunk. */
  stored(store: Store): StoredChunk | undefined {
    return this.#reader.chunk(store, this.#slot)
  }

  /** The root tag, to be edited in place. */
  root(store: Store): CompoundTag | undefined {
    const stored = this.#open.has(store) ? undefined : this.stored(store)
    if (stored) this.#open.set(store, opened(stored))
    const tag = this.#open.get(store)?.tag
    if (store === 'region' && tag) this.#format ??= formatOf(tag)
    return tag
  }

  addEntitiesPart(tag: CompoundTag): void {
    this.#open.set('entities', { name: '', tag })
  }

  /** Passes over one field. If no other changes the chunk, it counts as left alone for this reason. */
  skip(reason: string): void {
    this.#skipped ??= reason
  }

  /** The parts that differ now, if any do. */
  finish(): SlotEdit | undefined {
    const edit: SlotEdit = {}
    const isEveryPart = this.timestamp !== undefined || this.compression !== undefined
    for (const store of isEveryPart ? STORES : this.#open.keys()) {
      const changed = this.#changed(store)
      if (changed) edit[store] = changed
    }
    if (Object.keys(edit).length > 0) return edit
    if (this.#skipped !== undefined) throw leftAlone(this.#skipped)
    return undefined
  }

  #changed(store: Store): StoredChunk | undefined {
    const [old, part] = [this.stored(store), this.#open.get(store)]
    if (!old && !part) return undefined
    const bytes = part && written(part)
    const compression = (this.compression ?? old?.compression ?? COMPRESSION.zlib) & ~EXTERNAL_FLAG
    const isSame = old?.compression === compression && (!bytes || part.bytes?.equals(bytes))
    const packed = isSame ? old : this.#packed(bytes ?? decompress(old!), compression)
    const timestamp = this.timestamp ?? (old ?? packed).timestamp
    // One that Spigot keeps in its region at any size must stay there: before 1.15 it reads no `.mcc` file.
    const isExternal =
      this.compression === undefined
        ? packed.isExternal
        : this.compression > EXTERNAL_FLAG || (packed.isExternal && asStored(packed).isExternal)
    if (packed === old && timestamp === old.timestamp && isExternal === old.isExternal) return undefined
    return { ...packed, timestamp, isExternal }
  }

  #packed(bytes: Buffer, compression: number): StoredChunk {
    if (bytes.length > MAX_DECOMPRESSED_BYTES) throw leftAlone('it would be too large to read again')
    const stored = asStored({ compression, payload: compress(bytes, compression) })
    if (stored.isExternal) refuseUnreadableSize(stored, this.format.dataVersion)
    return stored
  }
}

/** Thrown, it leaves the chunk as it was, whatever other fields have done. */
export function leftAlone(reason: string): RussetError {
  return new RussetError('left-alone', reason)
}

/** A script may have put anything into the tags. */
function written(part: OpenPart): Buffer {
  try {
    return serializeNbt(part)
  } catch (error) {
    throw leftAlone(`its tags cannot be written: ${messageOf(error)}`)
  }
}

function opened(stored: StoredChunk): OpenPart {
  const raw = decompress(stored)
  const { name, tag } = readNamedTag(new ByteReader(raw))
  if (tag.type !== 'compound') throw leftAlone(`its root is a ${tag.type}, not a compound`)
  const bytes = serializeNbt({ name, tag })
  if (!bytes.equals(raw.subarray(0, bytes.length))) {
    throw leftAlone('its other tags would not be written back as they are')
  }
  return { name, tag, bytes }
}
