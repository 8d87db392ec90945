import { Decipher } from './cipher.ts'
import { ProtocolError } from './errors.ts'
import { Frame, frameTooLong, MAX_FRAME_LENGTH, NO_BYTES, NO_COMPRESSION } from './frame.ts'
import type { Direction } from './states.ts'

const MAX_INFLATED_LENGTH: Record<Direction, number> = { clientbound: 8 * 2 ** 20, serverbound: 2 * 2 ** 20 }
const MAX_LENGTH_BYTES = 3

/**
 * Cuts a stream into frames. Nothing is decoded ahead of `next`, so a new cipher, threshold or limit applies
 * from the very next frame, even if its bytes have already arrived.
 */
export class FrameDecoder {
  threshold = NO_COMPRESSION
  maxFrameLength = MAX_FRAME_LENGTH
  readonly #maxInflatedLength: number
  readonly #frame = new Frame()
  #decipher: Decipher | undefined
  /** Unread bytes lie between the offset and the end; beyond the end is room for more. */
  #bytes = NO_BYTES
  #offset = 0
  #end = 0

  constructor(direction: Direction) {
    this.#maxInflatedLength = MAX_INFLATED_LENGTH[direction]
  }

  get unreadLength(): number {
    return this.#end - this.#offset
  }

  push(received: Buffer): void {
    const chunk = this.#decipher ? this.#decipher.update(received) : received
    if (this.unreadLength === 0) {
      this.#adopt(chunk)
      return
    }
    if (this.#end + chunk.length > this.#bytes.length) this.#makeRoom(chunk.length)
    this.#end += chunk.copy(this.#bytes, this.#end)
  }

  /** The next whole frame, or undefined until more bytes arrive. */
  next(): Frame | undefined {
    const bytes = this.#bytes
    // The game passes over frames of length zero.
    while (this.#offset < this.#end && bytes[this.#offset] === 0) this.#offset++
    let cursor = this.#offset
    let length = 0
    for (let index = 0; ; index++) {
      if (index === MAX_LENGTH_BYTES) {
        throw new ProtocolError('frame-too-long', `a frame's length takes more than ${index} bytes`)
      }
      if (cursor === this.#end) return this.#awaitMore()
      const byte = bytes[cursor++]!
      length |= (byte & 0x7f) << (7 * index)
      if (byte < 0x80) break
    }
    if (length > this.maxFrameLength) throw frameTooLong(length, this.maxFrameLength)
    if (cursor + length > this.#end) return this.#awaitMore()

    const frame = this.#frame
    frame.bytes = bytes
    frame.start = this.#offset
    frame.end = cursor + length
    frame.threshold = this.threshold
    this.#offset = frame.end
    frame.readHeader(cursor, this.#maxInflatedLength)
    return frame
  }

  /** Everything after the last decoded frame is encrypted. */
  enableEncryption(secret: Buffer): void {
    const encrypted = this.takeUnread()
    this.#decipher = new Decipher(secret)
    this.push(encrypted)
  }

  takeUnread(): Buffer {
    const unread = this.#bytes.subarray(this.#offset, this.#end)
    this.#adopt(NO_BYTES)
    return unread
  }

  #adopt(chunk: Buffer): void {
    this.#bytes = chunk
    this.#offset = 0
    this.#end = chunk.length
  }

  /** Grows by what has arrived, not by what a length claims, and by doubling, so a trickle costs linear time. */
  #makeRoom(extra: number): void {
    const unread = this.takeUnread()
    this.#bytes = Buffer.allocUnsafe(unread.length + Math.max(extra, unread.length))
    this.#end = unread.copy(this.#bytes)
  }

  /** Lets go of the last batch, which an idle connection would otherwise keep alive. */
  #awaitMore(): undefined {
    this.#frame.bytes = NO_BYTES
    if (this.unreadLength === 0) this.#adopt(NO_BYTES)
    return undefined
  }
}
