import { type Handshake, hasForwardingData } from '../../protocol/handshake.ts'
import type { PlayerKey } from '../../protocol/login.ts'
import type { PacketTable } from '../../protocol/packet-table.ts'
import { WaitingJoiner } from '../hold/joiner.ts'
import { type Account, offlineProfile } from '../identity/account.ts'
import { inspect, relay } from '../join.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend, Joiner } from '../options.ts'
import { Player } from '../player.ts'
import { chooseRoute, type Route, stillFits } from '../route.ts'
import type { Profile } from '../session-server.ts'
import { AuthenticationHandler } from './authentication.ts'
import type { Client } from './client.ts'
import { passesLogin } from './login-hooks.ts'

/** What a client has said by the end of Login Start. */
interface Claim {
  name: string
  handshake: Handshake
  loginStart: Buffer
  table: PacketTable | undefined
  key: PlayerKey | undefined
}

type Step = Promise<void> | void

/**
 * Sends a joiner on their route. While the server is down they are checked as the last one would have had it,
 * and what that showed counts only if the next one asks the same.
 */
export class Entrance {
  readonly #client: Client
  readonly #claim: Claim

  constructor(client: Client, claim: Claim) {
    this.#client = client
    this.#claim = claim
  }

  begin(): Step {
    const { availability, lastBackend, waitingRoom } = this.#client.context
    const isWorthChecking =
      availability.up || (availability.isComingBack && (waitingRoom || availability.isAsleep))
    const expected = isWorthChecking && lastBackend
    return expected ? this.#check(expected) : this.#whenUp(undefined, (next) => this.#check(next))
  }

  #check(backend: Backend): Step {
    const client = this.#client
    const { availability, offences } = client.context
    const route = this.#routeTo(backend)
    if (route.way === 'inspect') return this.#inspect(backend, route.table, route.authenticate)
    if (route.way === 'relay') {
      const { table } = this.#claim
      // Fabric takes Velocity's forwarding in online mode, and Velocity hangs up if it is asked to encrypt.
      const mustProveName =
        !availability.up && availability.isAsleep && backend.onlineMode && !backend.forwarding
      return mustProveName && table ? this.#wake(backend, table) : this.#relay(backend)
    }
    if (!availability.up) return this.#whenUp(undefined, (next) => this.#check(next))
    offences.write('warn', client.address, `${client.label} was refused: ${route.because}`)
    client.disconnect(route.toPlayer ?? MESSAGES.cannotAuthenticate)
  }

  async #relay(expected: Backend): Promise<void> {
    const client = this.#client
    const proof = { uuid: undefined, isAuthenticated: false }
    // Floodgate lets a Bedrock player in by such data, whoever has that name in the Java edition.
    const isCheckedByServer = expected.onlineMode === true && !hasForwardingData(this.#claim.handshake.host)
    if (!(await passesLogin(client, this.#claim.handshake, { ...proof, isCheckedByServer }))) return
    return this.#whenUp(proof, (backend) => {
      const route = this.#routeTo(backend)
      if (route.way !== 'relay' || backend.onlineMode !== expected.onlineMode) return this.#check(backend)
      return relay(client, backend, this.#claim, route.because)
    })
  }

  /** A stranger must not wake the server, and a client that Russet has authenticated can no longer be relayed. */
  #wake(backend: Backend, table: PacketTable): void {
    const client = this.#client
    this.#authenticate(backend, table, async ({ id, name }) => {
      const proof = { uuid: id, isAuthenticated: true }
      if (!(await passesLogin(client, this.#claim.handshake, { ...proof, isCheckedByServer: false }))) return
      client.context.onWaiting?.({ name, address: client.address, ...proof })
      client.disconnect(MESSAGES.waking)
    })
  }

  #inspect(backend: Backend, table: PacketTable, authenticate: boolean): Step {
    const { name, handshake, loginStart, key } = this.#claim
    const known = { table, handshake, loginStart, address: this.#client.address }
    if (!authenticate)
      return this.#admit(backend, {
        ...known,
        profile: offlineProfile(name),
        key: undefined,
        isAuthenticated: false,
      })
    this.#authenticate(backend, table, (profile) =>
      this.#admit(backend, { ...known, profile, key, isAuthenticated: true }),
    )
  }

  #authenticate(backend: Backend, table: PacketTable, next: (profile: Profile) => Promise<void>): void {
    const client = this.#client
    const { name, key } = this.#claim
    const toCheck = { name, playerKey: key, ip: this.#checksAddress(backend) ? client.address : undefined }
    client.setHandler(
      new AuthenticationHandler(client, table, toCheck, (profile) => {
        client.name = profile.name
        return next(profile)
      }),
    )
  }

  async #admit(expected: Backend, account: Account): Promise<void> {
    const client = this.#client
    const proof = { uuid: uuidOn(expected, account), isAuthenticated: account.isAuthenticated }
    if (!(await passesLogin(client, account.handshake, { ...proof, isCheckedByServer: false }))) return
    return this.#whenUp(proof, (backend) => {
      const asksTheSame =
        stillFits(client.context, backend, account) &&
        uuidOn(backend, account) === proof.uuid &&
        this.#checksAddress(backend) === this.#checksAddress(expected)
      if (asksTheSame) return inspect(new Player(client, account), backend)
      // Encryption cannot be taken back.
      if (account.isAuthenticated) return client.disconnect(MESSAGES.reconnect)
      return this.#check(backend)
    })
  }

  /** `proof` is missing for someone whom the plugins have yet to pass. */
  #whenUp(
    proof: Pick<Joiner, 'uuid' | 'isAuthenticated'> | undefined,
    proceed: (backend: Backend) => Step,
  ): Step {
    const client = this.#client
    const { availability, waitingRoom, onWaiting, log } = client.context
    if (availability.up) return proceed(availability.backend)
    if (!availability.isComingBack) return client.disconnect(availability.message)
    if (waitingRoom?.hasRoomForJoiner) {
      log.debug(`${client.label} waits for the server`)
      new WaitingJoiner(client, this.#claim.handshake, waitingRoom, proceed).begin()
    } else client.disconnect(availability.message)
    if (proof) onWaiting?.({ name: client.name!, address: client.address, ...proof })
  }

  #routeTo(backend: Backend): Route {
    const { handshake, table, key } = this.#claim
    return chooseRoute(this.#client.context, backend, { handshake, table, hasKey: key !== undefined })
  }

  #checksAddress(backend: Backend): boolean {
    const { preventProxyConnections = 'auto' } = this.#client.context
    return (
      (preventProxyConnections === 'auto' ? backend.preventProxyConnections : preventProxyConnections) ??
      false
    )
  }
}

function uuidOn({ identity }: Backend, { profile }: Account): string {
  return (identity ? profile : offlineProfile(profile.name)).id
}
