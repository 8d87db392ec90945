import { deflateSync, inflateSync } from 'node:zlib'
import { Inflater } from '../codec/inflate.ts'
import { messageOf, ProtocolError } from './errors.ts'
import { MAX_VARINT_BYTES, varIntTooLong, WireReader, WireWriter } from './wire.ts'

/** The most that a three-byte length can express. */
export const MAX_FRAME_LENGTH = 2 ** 21 - 1
export const NO_COMPRESSION = -1
export const NO_BYTES: Buffer = Buffer.alloc(0)

/** No connection has this threshold, so such a packet is framed anew wherever it is forwarded. */
const UNFRAMED = -(2 ** 30)

/** An encoder needs one. A frame full of empty blocks would hold up every player for seconds. */
const MAX_BLOCKS_BEFORE_ID = 4

// An id is read in one synchronous step, so all connections can share this.
const inflater = new Inflater()

/**
 * One packet as it travelled, seen in place. A decoder has a single Frame and moves it along the stream, so
 * it is valid only until the next one is decoded. The bytes it points to are never overwritten.
 */
export class Frame {
  bytes = NO_BYTES
  /** Where the length prefix starts. */
  start = 0
  end = 0
  /** The compression threshold under which it was sent. */
  threshold = NO_COMPRESSION
  id = 0
  #dataStart = 0
  /** Zero if the data is not deflated. */
  #inflatedLength = 0
  #cursor = 0

  /** For a packet, its id and fields, that did not arrive on a connection. */
  static of(packet: Buffer): Frame {
    const frame = new Frame()
    frame.bytes = packet
    frame.end = packet.length
    frame.threshold = UNFRAMED
    frame.readHeader(0, 0)
    return frame
  }

  /** A view of the same bytes that stays valid. */
  keep(): Frame {
    const kept = new Frame()
    kept.bytes = this.bytes
    kept.start = this.start
    kept.end = this.end
    kept.threshold = this.threshold
    kept.id = this.id
    kept.#dataStart = this.#dataStart
    kept.#inflatedLength = this.#inflatedLength
    return kept
  }

  /** The length of the id and the fields: as it is, or as a compressed packet claims it to be. */
  get size(): number {
    return this.#inflatedLength || this.end - this.#dataStart
  }

  /** Reads the header and the id that follow the length prefix, inflating no more than the id. */
  readHeader(afterLength: number, maxInflatedLength: number): void {
    this.#cursor = afterLength
    this.#inflatedLength = this.threshold < 0 ? 0 : this.#varInt(this.bytes, this.end)
    this.#dataStart = this.#cursor
    if (this.#inflatedLength === 0) {
      this.id = this.#varInt(this.bytes, this.end)
      return
    }
    if (this.#inflatedLength < this.threshold || this.#inflatedLength > maxInflatedLength) {
      const allowed = `${this.threshold} to ${maxInflatedLength}`
      throw badCompression(`claims ${this.#inflatedLength} bytes, where ${allowed} are allowed`)
    }
    inflater.reset(this.bytes, this.#dataStart, this.end, 'zlib', MAX_BLOCKS_BEFORE_ID)
    let length = 1
    while (inflater.fill(length) && inflater.output[length - 1]! >= 0x80 && length < MAX_VARINT_BYTES)
      length++
    this.#cursor = 0
    this.id = this.#varInt(inflater.output, inflater.length)
  }

  /** The id and the fields, inflated if need be. */
  packet(): Buffer {
    const data = this.bytes.subarray(this.#dataStart, this.end)
    return this.#inflatedLength === 0 ? data : inflateExactly(data, this.#inflatedLength)
  }

  /** A reader at the first field. */
  fields(): WireReader {
    const reader = new WireReader(this.packet())
    reader.varInt()
    return reader
  }

  /** Unlike a WireReader's, this allocates nothing: it runs for every packet. */
  #varInt(bytes: Uint8Array, end: number): number {
    let value = 0
    for (let shift = 0; shift < 7 * MAX_VARINT_BYTES; shift += 7) {
      if (this.#cursor >= end) throw new ProtocolError('short-frame', 'a frame ends before its packet id')
      const byte = bytes[this.#cursor++]!
      value |= (byte & 0x7f) << shift
      if (byte < 0x80) return value
    }
    throw varIntTooLong()
  }
}

/** Frames a packet (its id and fields), deflating it from `threshold` bytes on. */
export function encodeFrame(packet: Buffer, threshold: number): Buffer {
  const body = threshold < 0 ? packet : compress(packet, threshold)
  if (body.length > MAX_FRAME_LENGTH) throw frameTooLong(body.length, MAX_FRAME_LENGTH)
  return new WireWriter().byteArray(body).finish()
}

export function frameTooLong(length: number, limit: number): ProtocolError {
  return new ProtocolError('frame-too-long', `a frame of ${length} bytes, where at most ${limit} are allowed`)
}

function compress(packet: Buffer, threshold: number): Buffer {
  const deflated = packet.length >= threshold
  const writer = new WireWriter().varInt(deflated ? packet.length : 0)
  return writer.raw(deflated ? deflateSync(packet) : packet).finish()
}

function inflateExactly(data: Buffer, length: number): Buffer {
  let packet: Buffer
  try {
    packet = inflateSync(data, { maxOutputLength: length })
  } catch (error) {
    throw badCompression(`does not inflate to the ${length} bytes it claims (${messageOf(error)})`)
  }
  if (packet.length !== length) throw badCompression(`claims ${length} bytes and holds ${packet.length}`)
  return packet
}

function badCompression(reason: string): ProtocolError {
  return new ProtocolError('bad-compression', `a compressed packet ${reason}`)
}
