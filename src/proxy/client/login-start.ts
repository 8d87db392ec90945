import { unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import { type Handshake, withoutForwardingData } from '../../protocol/handshake.ts'
import { isValidName, LOGIN_START_ID, readPlayerKey, writeLoginStart } from '../../protocol/login.ts'
import { loadPacketTable, type PacketTable } from '../../protocol/packet-table.ts'
import type { Handler } from '../connection.ts'
import { inspect, type Login, relay } from '../join.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend } from '../options.ts'
import { Player } from '../player.ts'
import { chooseRoute } from '../route.ts'
import { AuthenticationHandler } from './authentication.ts'
import type { Client } from './client.ts'

/** Learns who wants to join, and sends them on their route. */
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

    const table = await loadPacketTable(handshake.protocol)
    const { availability, log } = client.context
    if (!availability.up) return client.disconnect(availability.message)
    const { backend } = availability
    const login: Login = { backend, handshake, loginStart: frame.packet() }
    const route = chooseRoute(client.context, backend, handshake, table)
    switch (route.way) {
      case 'refuse':
        log.warn(`${client.label} was refused: ${route.because}`)
        return client.disconnect(MESSAGES.cannotAuthenticate)
      case 'relay':
        return relay(client, login, route.because)
      case 'inspect':
        if (!route.authenticate) return inspect(new Player(client, route.table, undefined), login)
        return this.#authenticate(backend, route.table, name, readPlayerKey(fields, handshake.protocol))
    }
  }

  #authenticate(backend: Backend, table: PacketTable, name: string, playerKey: Buffer | undefined): void {
    const client = this.#client
    // A server set up for BungeeCord would believe an identity appended to the host.
    const handshake = { ...this.#handshake, host: withoutForwardingData(this.#handshake.host) }
    client.setHandler(
      new AuthenticationHandler(client, table, { name, playerKey }, (profile) => {
        client.name = profile.name
        const loginStart = writeLoginStart(table, profile.name, profile.id)
        return inspect(new Player(client, table, profile), { backend, handshake, loginStart })
      }),
    )
  }
}
