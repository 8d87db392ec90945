import { unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import { type Handshake, PING_ID, STATUS_ID } from '../../protocol/handshake.ts'
import type { Handler } from '../connection.ts'
import type { Client } from './client.ts'

/** Answers one status request and one ping. */
export class StatusHandler implements Handler {
  readonly state = 'status'
  readonly maxFrameLength = 16
  readonly #client: Client
  readonly #handshake: Handshake
  #hasAsked = false

  constructor(client: Client, handshake: Handshake) {
    this.#client = client
    this.#handshake = handshake
    client.setDeadline(client.context.timeouts.handshake, 'to ask for the status')
  }

  async onFrame(frame: Frame): Promise<void> {
    if (frame.id === PING_ID) {
      this.#client.forward(frame)
      this.#client.close()
      return
    }
    if (frame.id !== STATUS_ID || this.#hasAsked) throw unexpectedPacket(frame.id)
    this.#hasAsked = true
    const status = await this.#client.context.serverList.status(this.#handshake, this.#client.address)
    if (status) this.#client.send(status)
    else this.#client.close()
  }
}
