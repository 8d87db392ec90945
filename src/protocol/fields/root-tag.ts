// NBT in packets before 1.20.2, where the root has a name.
import { gunzipSync, gzipSync } from 'node:zlib'
import { ByteReader } from '../../codec/byte-reader.ts'
import { readNamedTag, serializeNbt } from '../../nbt/binary.ts'
import type { Tag } from '../../nbt/tags.ts'
import { messageOf, ProtocolError } from '../errors.ts'

/** `name` is there only in the rare case that it is not empty. */
export type RootTag = Tag & { name?: string }

/** No two compressors agree on their output, so an unchanged tag is written as the bytes it came in. */
const originals = new WeakMap<RootTag, { plain: Buffer; gzipped: Buffer }>()

export function readRootTag(reader: ByteReader): RootTag {
  const { name, tag } = readNamedTag(reader)
  return name === '' ? tag : { ...tag, name }
}

export function serializeRootTag(tag: RootTag): Buffer {
  return serializeNbt({ name: tag.name ?? '', tag })
}

export function gunzipRootTag(
  gzipped: Buffer,
  room: number,
  countTag: () => void,
): { tag: RootTag; size: number } {
  let plain: Buffer
  try {
    // A copy, because zlib's result keeps a whole 16 KiB chunk alive.
    plain = Buffer.from(gunzipSync(gzipped, { maxOutputLength: room }))
  } catch (error) {
    throw new ProtocolError('bad-compression', `an item's NBT does not inflate (${messageOf(error)})`)
  }
  const tag = readRootTag(Object.assign(new ByteReader(plain), { countTag }))
  originals.set(tag, { plain, gzipped })
  return { tag, size: plain.length }
}

export function gzipRootTag(tag: RootTag): Buffer {
  const plain = serializeRootTag(tag)
  const original = originals.get(tag)
  return original?.plain.equals(plain) ? original.gzipped : gzipSync(plain)
}
