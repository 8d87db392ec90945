import { deflateSync, gunzipSync, gzipSync, inflateSync } from 'node:zlib'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { Inflater } from '../codec/inflate.ts'
import { type LazyBytes, MAX_DECOMPRESSED_BYTES, readyBytes } from '../codec/lazy-bytes.ts'
import { Lz4Decoder } from '../codec/lz4.ts'
import { encodeLz4 } from '../codec/lz4-encoder.ts'

export const COMPRESSION = { gzip: 1, zlib: 2, none: 3, lz4: 4 } as const

export interface Compressed {
  compression: number
  payload: Buffer
}

const inflater = new Inflater()
const lz4 = new Lz4Decoder()

/** A payload that the game reads under this compression type. */
export function compress(bytes: Uint8Array, compression: number): Buffer {
  switch (compression) {
    case COMPRESSION.gzip:
      return gzipSync(bytes)
    case COMPRESSION.zlib:
      return deflateSync(bytes)
    case COMPRESSION.none:
      return Buffer.from(bytes)
    case COMPRESSION.lz4:
      return encodeLz4(bytes)
    default:
      throw unknownCompression(compression)
  }
}

/** All of a chunk's NBT bytes, with every checksum checked. */
export function decompress({ compression, payload }: Compressed): Buffer {
  if (compression !== COMPRESSION.gzip && compression !== COMPRESSION.zlib) {
    const source = decompressLazily({ compression, payload })
    source.fill(Number.POSITIVE_INFINITY)
    return Buffer.from(source.output.subarray(0, source.length))
  }
  try {
    const inflate = compression === COMPRESSION.gzip ? gunzipSync : inflateSync
    // Room for most chunks in one piece, which saves joining several.
    const chunkSize = Math.min(Math.max(payload.length * 8, 16 * 1024), 1024 * 1024)
    return inflate(payload, { maxOutputLength: MAX_DECOMPRESSED_BYTES, chunkSize })
  } catch (cause) {
    if (codeOf(cause) === 'ERR_BUFFER_TOO_LARGE') {
      throw new RussetError('too-large', `the data decompresses to over ${MAX_DECOMPRESSED_BYTES} bytes`)
    }
    throw new RussetError('bad-compression', `the data does not decompress (${messageOf(cause)})`, { cause })
  }
}

/** A chunk's NBT bytes on demand. The decoders are shared, so the result holds only until the next call. */
export function decompressLazily({ compression, payload }: Compressed): LazyBytes {
  switch (compression) {
    case COMPRESSION.gzip:
    case COMPRESSION.zlib:
      inflater.reset(payload, 0, payload.length, compression === COMPRESSION.gzip ? 'gzip' : 'zlib')
      return inflater
    case COMPRESSION.none:
      return readyBytes(payload)
    case COMPRESSION.lz4:
      lz4.reset(payload, 0, payload.length)
      return lz4
    default:
      throw unknownCompression(compression)
  }
}

function unknownCompression(compression: number): RussetError {
  return new RussetError('unknown-compression', `compression type ${compression} is not supported`)
}
