// Compressions as users name them, and the custom ones that go by an id.
import { asBuffer, ByteReader } from '../codec/byte-reader.ts'
import { ByteWriter } from '../codec/byte-writer.ts'
import { messageOf, RussetError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import { readString, writeString } from '../nbt/modified-utf8.ts'
import { COMPRESSION, type Compressed, compress, decompress } from './compression.ts'

/** One of the game's four, or the namespaced id of a custom one. */
export type Compression = 'gzip' | 'zlib' | 'none' | 'lz4' | `${string}:${string}`

/** How to read and write a custom compression. */
export interface Codec {
  compress(bytes: Buffer): Uint8Array
  decompress(data: Buffer): Uint8Array
}

export type Codecs = Readonly<Record<`${string}:${string}`, Codec>>

/** A number is a type that has no name. Such data can be copied but not read. */
export interface NamedData {
  compression: Compression | number
  data: Uint8Array
}

/** Its payload starts with the id, as an NBT string. */
const CUSTOM = 127
const TYPES = new Map<string, number>(Object.entries(COMPRESSION))
const NAMES = new Map([...TYPES].map(([name, type]) => [type, name as Compression]))

export function named({ compression, payload }: Compressed): NamedData {
  if (compression === CUSTOM) {
    const reader = new ByteReader(payload)
    const id = readString(reader)
    if (isCustom(id)) return { compression: id, data: payload.subarray(reader.offset) }
  }
  return { compression: NAMES.get(compression) ?? compression, data: payload }
}

export function numbered({ compression, data }: NamedData): Compressed {
  if (!isCustom(compression)) return { compression: typeOf(compression), payload: asBuffer(data) }
  const writer = new ByteWriter(data.length + 64)
  writeString(writer, compression)
  return { compression: CUSTOM, payload: writer.raw(data).finish() }
}

export function compressAs(bytes: Buffer, compression: Compression, codecs: Codecs): Compressed {
  const data = isCustom(compression)
    ? codecOf(compression, codecs).compress(bytes)
    : compress(bytes, typeOf(compression))
  return numbered({ compression, data })
}

export function decompressWith(stored: Compressed, codecs: Codecs): Buffer {
  const { compression, data } = named(stored)
  if (!isCustom(compression)) return decompress(stored)
  const codec = codecOf(compression, codecs)
  try {
    return asBuffer(codec.decompress(asBuffer(data)))
  } catch (cause) {
    throw new RussetError('bad-compression', `the data does not decompress (${messageOf(cause)})`, { cause })
  }
}

function isCustom(compression: string | number): compression is `${string}:${string}` {
  return typeof compression === 'string' && compression.includes(':')
}

function typeOf(compression: string | number): number {
  const type = typeof compression === 'number' ? compression : TYPES.get(compression)
  if (type !== undefined && Number.isInteger(type) && type >= 0 && type <= CUSTOM) return type
  const reason = `"${compression}" is no compression; use ${[...TYPES.keys()].join(', ')} or a namespaced id`
  throw new RussetError('unknown-compression', reason)
}

function codecOf(id: `${string}:${string}`, codecs: Codecs): Codec {
  const codec = codecs[id]
  if (codec) return codec
  throw new RussetError('unknown-compression', `no codec was given for the compression ${printable(id)}`)
}
