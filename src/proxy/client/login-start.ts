import { unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import type { Handshake } from '../../protocol/handshake.ts'
import { isValidName, LOGIN_START_ID, readPlayerKey } from '../../protocol/login.ts'
import { loadPacketTable } from '../../protocol/packet-table.ts'
import type { Handler } from '../connection.ts'
import { MESSAGES } from '../messages.ts'
import type { Client } from './client.ts'
import { Entrance } from './entrance.ts'
import { passesPreLogin } from './login-hooks.ts'

/** Learns who wants to join. */
export class LoginStartHandler implements Handler {
  readonly state = 'login'
  /** Room for a 1.19 player key with its signature. */
  readonly maxFrameLength = 8 * 1024
  readonly #client: Client
  readonly #handshake: Handshake

  constructor(client: Client, handshake: Handshake) {
    this.#client = client
    this.#handshake = handshake
    client.setDeadline(client.context.timeouts.login, 'to log in')
  }

  async onFrame(frame: Frame): Promise<void> {
    if (frame.id !== LOGIN_START_ID) throw unexpectedPacket(frame.id)
    const client = this.#client
    const handshake = this.#handshake
    const fields = frame.fields()
    const name = fields.string()
    if (!isValidName(name)) return client.disconnect(MESSAGES.invalidName)
    client.name = name

    if (!(await passesPreLogin(client, handshake))) return
    const table = await loadPacketTable(handshake.protocol)
    const key = readPlayerKey(fields, handshake.protocol)
    return new Entrance(client, { name, handshake, table, key, loginStart: frame.packet() }).begin()
  }
}
