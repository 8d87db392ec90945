import type { Cipher } from 'node:crypto'
import { createCipher } from './cipher.ts'
import { encodeFrame, type Frame, NO_BYTES, NO_COMPRESSION } from './frame.ts'

/** Collects outgoing frames into batches, so that many cost one cipher call and one write. */
export class FrameEncoder {
  threshold = NO_COMPRESSION
  #cipher: Cipher | undefined
  #pieces: Buffer[] = []
  /** The number of leading pieces that were queued before encryption began. */
  #plainPieces = 0
  /** Forwarded frames that lie side by side in the buffer they arrived in. */
  #run = NO_BYTES
  #runStart = 0
  #runEnd = 0

  /** Queues a packet: its id and fields. */
  send(packet: Buffer): void {
    this.#endRun()
    this.#pieces.push(encodeFrame(packet, this.threshold))
  }

  /** Queues a received frame as the bytes it came in, unless it was framed for another threshold. */
  forward(frame: Frame): void {
    if (frame.threshold !== this.threshold) {
      this.send(frame.packet())
      return
    }
    if (frame.bytes !== this.#run || frame.start !== this.#runEnd) {
      this.#endRun()
      this.#run = frame.bytes
      this.#runStart = frame.start
    }
    this.#runEnd = frame.end
  }

  /** Everything queued from now on is encrypted. */
  enableEncryption(secret: Buffer): void {
    this.#endRun()
    this.#plainPieces = this.#pieces.length
    this.#cipher = createCipher(secret)
  }

  /** All that is queued, ready for the wire. */
  takeBatch(): Buffer {
    this.#endRun()
    const pieces = this.#pieces
    const plain = pieces.splice(0, this.#plainPieces)
    this.#pieces = []
    this.#plainPieces = 0
    plain.push(this.#cipher ? this.#cipher.update(join(pieces)) : join(pieces))
    return join(plain)
  }

  #endRun(): void {
    if (this.#run === NO_BYTES) return
    this.#pieces.push(this.#run.subarray(this.#runStart, this.#runEnd))
    this.#run = NO_BYTES
  }
}

function join(pieces: Buffer[]): Buffer {
  return pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces)
}
