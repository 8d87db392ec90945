// Between a chunk's tags and what a region holds for it.
import { ByteReader } from '../codec/byte-reader.ts'
import { RussetError } from '../codec/errors.ts'
import { readNamedTag, serializeNbt } from '../nbt/binary.ts'
import type { CompoundTag, Tag } from '../nbt/tags.ts'
import { COMPRESSION, type Compressed, compress, decompress } from './compression.ts'
import { MAX_INLINE_PAYLOAD, type StoredChunk } from './region-image.ts'

export interface StoreOptions {
  /** One of `COMPRESSION`; zlib by default, which every version of the game reads. */
  compression?: number | undefined
  /** In seconds since 1970; now by default. */
  timestamp?: number | undefined
}

export function parseChunk(stored: Compressed): CompoundTag {
  return rootOf(decompress(stored))
}

export function storeChunk(
  root: CompoundTag,
  { compression = COMPRESSION.zlib, timestamp }: StoreOptions = {},
): StoredChunk {
  return asStored({ compression, payload: compress(bytesOf(root), compression) }, timestamp)
}

export function asStored(
  { compression, payload }: Compressed,
  timestamp = Math.floor(Date.now() / 1000),
): StoredChunk {
  return { compression, payload, isExternal: payload.length > MAX_INLINE_PAYLOAD, timestamp }
}

export function rootOf(bytes: Uint8Array): CompoundTag {
  const { tag } = readNamedTag(new ByteReader(bytes))
  if (tag.type !== 'compound') throw new RussetError('bad-chunk', `its root is a ${tag.type}, not a compound`)
  return tag
}

export function bytesOf(root: Tag): Buffer {
  if (root?.type !== 'compound') throw new RussetError('bad-tag', "a chunk's root must be a compound tag")
  return serializeNbt({ name: '', tag: root })
}
