// Framing for users of the library: whole packets in and out, without the views that the proxy works with.
import { FrameDecoder } from './frame-decoder.ts'
import { FrameEncoder } from './frame-encoder.ts'
import type { Direction } from './states.ts'

/** Cuts the bytes of a connection into packets. A new setting applies from the next packet read. */
export class FrameReader {
  readonly #decoder: FrameDecoder

  constructor(direction: Direction) {
    this.#decoder = new FrameDecoder(direction)
  }

  push(bytes: Buffer): void {
    this.#decoder.push(bytes)
  }

  /** The next packet's id and fields, or undefined until more bytes are pushed. */
  read(): Buffer | undefined {
    return this.#decoder.next()?.packet()
  }

  /** A negative threshold turns compression off. */
  setCompression(threshold: number): void {
    this.#decoder.threshold = threshold
  }

  enableEncryption(secret: Buffer): void {
    this.#decoder.enableEncryption(secret)
  }
}

/** Makes the bytes of a connection from packets. */
export class FrameWriter {
  readonly #encoder = new FrameEncoder()

  /** Frames, compresses and encrypts packets. Several at once cost less than each alone. */
  write(...packets: Buffer[]): Buffer {
    for (const packet of packets) this.#encoder.send(packet)
    return this.#encoder.takeBatch()
  }

  /** A negative threshold turns compression off. */
  setCompression(threshold: number): void {
    this.#encoder.threshold = threshold
  }

  enableEncryption(secret: Buffer): void {
    this.#encoder.enableEncryption(secret)
  }
}
