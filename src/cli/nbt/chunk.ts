// One chunk as a document, by its coordinates in a world or a region file.

import { basename, dirname, join, resolve } from 'node:path'
import { RussetError, UsageError } from '../../codec/errors.ts'
import { realPathOf } from '../../codec/real-path.ts'
import { printable } from '../../codec/wording.ts'
import { findTarget, type Target } from '../../edit/target.ts'
import { parseNbt, serializeNbt } from '../../nbt/binary.ts'
import { numberIn } from '../../nbt/tags.ts'
import { compress, decompress } from '../../region/compression.ts'
import {
  type Position,
  regionFileName,
  regionOfFileName,
  regionOfMcrName,
  slotOf,
} from '../../region/coordinates.ts'
import { Region } from '../../region/region.ts'
import { readRegion } from '../../region/region-folder.ts'
import type { RegionImage } from '../../region/region-image.ts'
import { asStored } from '../../region/stored-chunk.ts'
import { refuseUnreadableSize } from '../../world/chunk/readable-size.ts'
import { isFolder, STORES, type Store } from '../../world/layout.ts'
import { changeRegion, readStores } from '../../world/region-change.ts'
import { DEFAULT_UNDO_EXPIRY, Transaction } from '../../world/transaction.ts'
import { type Document, inPlace, readDocument, refuseMissing } from './document.ts'

export interface SourceFlags {
  chunk?: Position
  dimension?: string
  store?: Store
}

/** The file at `path`, or with `--chunk` a chunk in it. Takes no lock, so it works beside a running server. */
export function readSource(path: string, flags: SourceFlags): Document {
  const chunk = chunkOf(flags)
  if (!chunk) return readDocument(path)
  refuseMissing(path)
  if (regionOfMcrName(basename(path))) return readMcRegionChunk(path, chunk)
  const folder = isFolder(path)
    ? join(findTarget(path, flags.dimension).dimension.dir, flags.store ?? 'region')
    : folderOfRegionFile(path, chunk, flags)
  return readChunk(readRegion(folder, regionAround(chunk)), chunk, folder).document
}

export function chunkOf({ chunk, dimension, store }: SourceFlags): Position | undefined {
  if (!chunk && (dimension || store)) throw new UsageError('no-chunk', '--dimension and --store need --chunk')
  return chunk
}

/** Changes a chunk so that `russet undo` reverts it. `edit` says whether it changed anything. */
export function editChunk(
  path: string,
  chunk: Position,
  flags: SourceFlags,
  edit: (document: Document) => boolean,
): void {
  refuseMissing(path)
  const { world, dimension, store } = isFolder(path)
    ? { ...findTarget(path, flags.dimension), store: flags.store ?? 'region' }
    : targetOfFolder(folderOfRegionFile(path, chunk, flags))
  const description = `edit of chunk ${chunk.x},${chunk.z}`
  const transaction = new Transaction([world], { description, undoExpiry: DEFAULT_UNDO_EXPIRY })
  try {
    const region = regionAround(chunk)
    const stores = readStores(dimension.dir, region)
    const { document, compression } = readChunk(stores[store], chunk, join(dimension.dir, store))
    if (!edit(document)) return
    const bytes = serializeNbt({ name: document.file.name ?? '', tag: document.file.tag })
    const stored = asStored({ compression, payload: compress(bytes, compression) })
    const dataVersion = numberIn(document.file.tag, 'DataVersion')
    inPlace(`chunk ${chunk.x},${chunk.z}`, () => refuseUnreadableSize(stored, dataVersion))
    const edits = { [store]: new Map([[slotOf(chunk.x, chunk.z), stored]]) }
    changeRegion(transaction.permit(world, dimension, region), stores, edits, Buffer.allocUnsafe)
  } finally {
    transaction.end()
  }
}

function readChunk(
  image: RegionImage,
  { x, z }: Position,
  folder: string,
): { document: Document; compression: number } {
  return inPlace(`chunk ${x},${z} in ${folder}`, () => {
    const stored = image.chunk(slotOf(x, z))
    if (!stored) throw new RussetError('no-chunk', 'there is no such chunk')
    const bytes = decompress(stored)
    return { document: { kind: 'binary', file: parseNbt(bytes), bytes }, compression: stored.compression }
  })
}

function readMcRegionChunk(path: string, { x, z }: Position): Document {
  const region = Region.open(path)
  try {
    const bytes = region.getBytes(x, z)
    if (bytes) return { kind: 'binary', file: parseNbt(bytes), bytes }
    throw new RussetError('no-chunk', 'there is no such chunk', {
      place: `chunk ${x},${z} in ${printable(path)}`,
    })
  } finally {
    region.close()
  }
}

function folderOfRegionFile(path: string, chunk: Position, { dimension, store }: SourceFlags): string {
  const refusal = (reason: string) => new UsageError('no-chunk', reason, { place: printable(path) })
  if (regionOfMcrName(basename(path)))
    throw refusal('a .mcr file can only be read; russet/region can change it')
  if (!regionOfFileName(basename(path)))
    throw refusal("--chunk needs a world's folder, or a file such as r.0.0.mca")
  if (dimension || store) throw refusal("--dimension and --store need a world's folder")
  const name = regionFileName(regionAround(chunk))
  if (name !== basename(path)) throw refusal(`chunk ${chunk.x},${chunk.z} is in ${name}`)
  return dirname(resolve(path))
}

function targetOfFolder(folder: string): Target & { store: Store } {
  const store = STORES.find((name) => name === basename(folder))
  const target = store && findTarget(dirname(folder))
  if (target && realPathOf(target.dimension.dir) === realPathOf(dirname(folder))) return { ...target, store }
  const reason = "a chunk is changed only in a world's region, entities or poi folder, where it can be undone"
  throw new UsageError('no-world', reason, { place: printable(folder) })
}

function regionAround({ x, z }: Position): Position {
  return { x: x >> 5, z: z >> 5 }
}
