import { messageOf, unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import { type Handshake, PING_ID, STATUS_ID } from '../../protocol/handshake.ts'
import { WireWriter } from '../../protocol/wire.ts'
import type { Handler } from '../connection.ts'
import { requestStatus } from '../status-probe.ts'
import type { Client } from './client.ts'

/** Answers the server list: with the server's own status while it is up, and with Russet's while it is down. */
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
    const status = await this.#status()
    if (status) this.#client.send(status)
    else this.#client.close()
  }

  /** Undefined if the server is up and gives none, as with `enable-status=false`. */
  async #status(): Promise<Buffer | undefined> {
    const { context } = this.#client
    if (context.availability.up) {
      try {
        const { address } = context.availability.backend
        return await requestStatus(address, this.#handshake, context.timeouts.backend)
      } catch (error) {
        context.log.debug(`No status for ${this.#client.label}: ${messageOf(error)}`)
      }
    }
    // The server may have gone down while it was being asked.
    return context.availability.up ? undefined : this.#downStatus(context.availability.motd)
  }

  #downStatus(motd: string): Buffer {
    const status = {
      // With any protocol but its own, the client would call the server incompatible.
      version: { name: 'Russet', protocol: this.#handshake.protocol },
      players: { online: 0, max: 0 },
      description: { text: motd },
    }
    return WireWriter.packet(STATUS_ID).string(JSON.stringify(status)).finish()
  }
}
