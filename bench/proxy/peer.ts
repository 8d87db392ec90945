import type { Cipher } from 'node:crypto'
import type { Socket } from 'node:net'
import { createCipher } from '../../dist/protocol/cipher.js'
import { encodeFrame, type Frame } from '../../dist/protocol/frame.js'
import { FrameDecoder } from '../../dist/protocol/frame-decoder.js'
import type { WireReader, WireWriter } from '../../dist/protocol/wire.js'

/** The least that an end of a connection needs, so that the load leaves the machine to the proxy. */
export class Peer {
  readonly socket: Socket
  readonly closed: Promise<void>
  readonly #decoder = new FrameDecoder('clientbound')
  #cipher: Cipher | undefined
  #onFrame: ((frame: Frame) => void) | undefined

  constructor(socket: Socket) {
    this.socket = socket.setNoDelay(true).on('error', () => {})
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()))
    socket.on('data', (chunk: Buffer) => {
      this.#decoder.push(chunk)
      this.#deliver()
    })
  }

  set threshold(threshold: number) {
    this.#decoder.threshold = threshold
  }

  encrypt(secret: Buffer): void {
    this.#cipher = createCipher(secret)
    this.#decoder.enableEncryption(secret)
  }

  send(packet: WireWriter): void {
    this.write(encodeFrame(packet.finish(), this.#decoder.threshold))
  }

  write(frames: Buffer): boolean {
    return this.socket.write(this.#cipher?.update(frames) ?? frames)
  }

  onEach(onFrame: (frame: Frame) => void): void {
    this.#onFrame = onFrame
    this.#deliver()
  }

  next(): Promise<{ id: number; fields: WireReader }> {
    return this.unlessClosed((resolve) =>
      this.onEach((frame) => {
        this.#onFrame = undefined
        resolve({ id: frame.id, fields: frame.fields() })
      }),
    )
  }

  unlessClosed<T>(begin: (resolve: (value: T) => void) => void): Promise<T> {
    return new Promise((resolve, reject) => {
      void this.closed.then(() => reject(new Error('the connection was closed')))
      begin(resolve)
    })
  }

  #deliver(): void {
    while (this.#onFrame) {
      const frame = this.#decoder.next()
      if (!frame) return
      this.#onFrame(frame)
    }
  }
}
