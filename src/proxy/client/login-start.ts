import { unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import type { Handshake } from '../../protocol/handshake.ts'
import { isValidName, LOGIN_START_ID, readPlayerKey } from '../../protocol/login.ts'
import { loadPacketTable } from '../../protocol/packet-table.ts'
import type { Handler } from '../connection.ts'
import { type Account, offlineProfile } from '../identity/account.ts'
import { inspect, relay } from '../join.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend } from '../options.ts'
import { Player } from '../player.ts'
import { chooseRoute } from '../route.ts'
import { AuthenticationHandler } from './authentication.ts'
import type { Client } from './client.ts'
import { passesLogin, passesPreLogin } from './login-hooks.ts'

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

    if (!(await passesPreLogin(client, handshake))) return
    const table = await loadPacketTable(handshake.protocol)
    const { availability, offences } = client.context
    if (!availability.up) return client.disconnect(availability.message)
    const { backend } = availability
    const loginStart = frame.packet()
    const key = readPlayerKey(fields, handshake.protocol)
    const route = chooseRoute(client.context, backend, { handshake, table, hasKey: key !== undefined })
    switch (route.way) {
      case 'refuse':
        offences.write('warn', client.address, `${client.label} was refused: ${route.because}`)
        return client.disconnect(MESSAGES.cannotAuthenticate)
      case 'relay': {
        const proof = {
          uuid: undefined,
          isAuthenticated: false,
          isCheckedByServer: backend.onlineMode === true,
        }
        if (!(await passesLogin(client, handshake, proof)) || !this.#isStillUp(backend)) return
        return relay(client, backend, { handshake, loginStart }, route.because)
      }
      case 'inspect': {
        const profile = offlineProfile(name)
        const account = { table: route.table, handshake, loginStart, address: client.address, profile }
        if (route.authenticate) return this.#authenticate(backend, { ...account, key })
        return this.#admit(backend, { ...account, key: undefined, isAuthenticated: false })
      }
    }
  }

  #authenticate(backend: Backend, claim: Omit<Account, 'isAuthenticated'>): void {
    const client = this.#client
    const { preventProxyConnections = 'auto' } = client.context
    const checksAddress =
      preventProxyConnections === 'auto' ? backend.preventProxyConnections : preventProxyConnections
    const toCheck = {
      name: claim.profile.name,
      playerKey: claim.key,
      ip: checksAddress ? client.address : undefined,
    }
    client.setHandler(
      new AuthenticationHandler(client, claim.table, toCheck, async (profile) => {
        client.name = profile.name
        return this.#admit(backend, { ...claim, profile, isAuthenticated: true })
      }),
    )
  }

  async #admit(backend: Backend, account: Account): Promise<void> {
    const client = this.#client
    const { id } = backend.identity ? account.profile : offlineProfile(account.profile.name)
    const proof = { uuid: id, isAuthenticated: account.isAuthenticated, isCheckedByServer: false }
    if (!(await passesLogin(client, this.#handshake, proof))) return
    if (this.#isStillUp(backend)) await inspect(new Player(client, account), backend)
  }

  /** The server may have been restarted meanwhile, and the old one's bridge and port are gone. */
  #isStillUp(backend: Backend): boolean {
    const client = this.#client
    const { availability } = client.context
    if (!availability.up) client.disconnect(availability.message)
    else if (availability.backend !== backend) client.disconnect(MESSAGES.unreachable)
    return !client.isClosed
  }
}
