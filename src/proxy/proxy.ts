import { once } from 'node:events'
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net'
import { messageOf, RussetError } from '../protocol/errors.ts'
import { ServerKey } from '../protocol/server-key.ts'
import { AddressRanges } from './addresses/ip.ts'
import { endpointsOf } from './addresses/proxy-protocol.ts'
import { Client } from './client/client.ts'
import { HandshakeHandler } from './client/handshake.ts'
import { Opening } from './client/opening.ts'
import type { ProxyContext } from './context.ts'
import { Counters } from './counters.ts'
import { WaitingRoom } from './hold/waiting-room.ts'
import { Admission, REFUSED_IN_TOTAL } from './limits/admission.ts'
import { OffenceLog } from './limits/offence-log.ts'
import { MESSAGES } from './messages.ts'
import {
  type Address,
  type Availability,
  DEFAULT_LIMITS,
  DEFAULT_TIMEOUTS,
  type ProxyOptions,
} from './options.ts'
import { ServerList } from './server-list.ts'

/** How long clients get to read their last message when the proxy closes. */
const CLOSE_GRACE_MS = 1000
/** Everyone rejoins at once after a restart, and Node's default queue holds 511. */
const BACKLOG = 4096

/** The public port. The server counts as down until `setAvailability` says otherwise. */
export class MinecraftProxy {
  readonly counters = new Counters()
  readonly #context: ProxyContext
  readonly #listener: Server = createServer({ allowHalfOpen: true }, (socket) => this.#accept(socket))
  readonly #clients = new Set<Client>()

  constructor(options: ProxyOptions) {
    const limits = { ...DEFAULT_LIMITS, ...options.limits }
    // The last resort, for connections that have no seat yet because their PROXY header is still to come.
    this.#listener.maxConnections = limits.connections + 2 * REFUSED_IN_TOTAL
    this.#context = {
      ...options,
      timeouts: { ...DEFAULT_TIMEOUTS, ...options.timeouts },
      limits,
      trusted: new AddressRanges(options.trustedProxies ?? []),
      admission: new Admission(limits, options.addresses),
      offences: new OffenceLog(options.log),
      counters: this.counters,
      serverList: new ServerList(() => this.#context),
      waitingRoom: options.hold && new WaitingRoom(options.hold, () => this.#context),
      serverKey: new ServerKey(),
      availability: { up: false, isComingBack: true, motd: MESSAGES.starting, message: MESSAGES.starting },
    }
  }

  /** Those whom the server has admitted, and those who are relayed to it under the name they claimed. */
  get players(): readonly { name: string; inspected: boolean }[] {
    return this.playerClients.map((client) => ({ name: client.name!, inspected: !client.isRelayed }))
  }

  /** The connections of `players`. */
  get playerClients(): Client[] {
    return [...this.#clients].filter((client) => !client.isClosed && (client.player || client.isRelayed))
  }

  /** The addresses from which a player of this name is connected, or claims to be. */
  addressesOf(name: string): string[] {
    const named = [...this.#clients].filter(
      (it) => !it.isClosed && it.name?.toLowerCase() === name.toLowerCase(),
    )
    return [...new Set(named.map((client) => client.address))]
  }

  /** Resolves to the bound address, which tells the port if 0 was asked for. */
  async listen(): Promise<Address> {
    const { listen, log } = this.#context
    try {
      await once(this.#listener.listen({ ...listen, backlog: BACKLOG }), 'listening')
    } catch (cause) {
      const reason = `cannot listen on ${listen.host}:${listen.port}: ${messageOf(cause)}`
      throw new RussetError('cannot-listen', reason, { cause })
    }
    this.#listener.on('error', (error) => log.error(`Could not accept a connection: ${error.message}`))
    const { address, port } = this.#listener.address() as AddressInfo
    return { host: address, port }
  }

  /** If the server is coming back, inspected players leave it now and are held. Others stay until it lets go. */
  setAvailability(availability: Availability): void {
    this.#context.availability = availability
    if (availability.up) this.#context.lastBackend = availability.backend
    this.#context.waitingRoom?.onAvailability()
    if (availability.up || !availability.isComingBack) return
    for (const client of this.#clients) client.player?.leaveForRestart()
  }

  /** Disconnects those who have been banned since they began to log in. */
  enforceBans(): void {
    for (const client of this.#clients) {
      // Bans are checked at the handshake, and the name may follow much later.
      const isPastCheck = client.outboundState !== 'handshaking' && client.outboundState !== 'status'
      const refusal = isPastCheck && this.#context.admission.checkBan(client.address)
      if (refusal) client.refuse(refusal)
    }
  }

  /** Stops listening and disconnects everyone. Only relayed players cannot be shown the message. */
  async close(message: string): Promise<void> {
    const allClosed = new Promise((resolve) => this.#listener.close(resolve))
    for (const client of this.#clients) client.disconnect(message)
    const grace = setTimeout(() => {
      for (const client of this.#clients) client.destroy()
    }, CLOSE_GRACE_MS)
    await allClosed
    clearTimeout(grace)
  }

  #accept(socket: Socket): void {
    const endpoints = endpointsOf(socket)
    // A connection that was reset before it was accepted has no address.
    if (!endpoints) return void socket.destroy()
    const client = new Client(socket, endpoints, this.#context)
    this.#clients.add(client)
    this.counters.follow(socket)
    socket.once('close', () => this.#clients.delete(client))
    client.setHandler(new HandshakeHandler(client))
    client.setPreamble(new Opening(client))
  }
}
