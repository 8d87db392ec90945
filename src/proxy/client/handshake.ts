import type { Frame } from '../../protocol/frame.ts'
import { readHandshake } from '../../protocol/handshake.ts'
import type { Handler } from '../connection.ts'
import type { Client } from './client.ts'
import { LoginStartHandler } from './login-start.ts'
import { StatusHandler } from './status.ts'

export class HandshakeHandler implements Handler {
  readonly state = 'handshaking'
  /** A proxy in front of Russet may put the player's whole profile in the host. */
  readonly maxFrameLength = 33 * 1024
  readonly #client: Client

  constructor(client: Client) {
    this.#client = client
    client.setDeadline(client.context.timeouts.handshake, 'to send a handshake')
  }

  onFrame(frame: Frame): void {
    const client = this.#client
    const handshake = readHandshake(frame)
    client.protocol = handshake.protocol
    const isStatus = handshake.intent === 'status'
    client.outboundState = isStatus ? 'status' : 'login'
    // A transfer counts like any login, since it is the client that calls it one.
    const refusal =
      client.refusal ?? (isStatus ? undefined : client.context.admission.checkLogin(client.address))
    if (refusal) client.refuse(refusal)
    else client.setHandler(new (isStatus ? StatusHandler : LoginStartHandler)(client, handshake))
  }
}
