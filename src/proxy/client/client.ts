import type { Socket } from 'node:net'
import { writeLoginDisconnect } from '../../protocol/disconnect.ts'
import { messageOf, RussetError } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import type { Text } from '../../protocol/text/component.ts'
import type { Endpoints } from '../addresses/proxy-protocol.ts'
import type { Origin } from '../backend/connect.ts'
import { Connection } from '../connection.ts'
import type { ProxyContext } from '../context.ts'
import { Refusal } from '../limits/admission.ts'
import { ByteBudget } from '../limits/byte-budget.ts'
import { MESSAGES } from '../messages.ts'
import type { Player } from '../player.ts'

/** How long a client beyond the limits gets to say that it wants to log in, and so can be told why not. */
const REFUSED_DEADLINE_MS = 2000

/** A connection that the proxy accepted. */
export class Client extends Connection {
  readonly context: ProxyContext
  readonly connectedAt = Date.now()
  /** The socket's own, until a trusted proxy's header gives the player's. */
  endpoints: Endpoints
  /** Set if the connection is beyond the limits. */
  refusal: Refusal | undefined
  /** As the handshake gave it. */
  protocol = 0
  /** Valid as a name, but only a claim unless Russet authenticated the player. */
  name: string | undefined
  /** Set once the server has admitted an inspected player. */
  player: Player | undefined
  readonly #socket: Socket
  readonly #budget: ByteBudget

  constructor(socket: Socket, endpoints: Endpoints, context: ProxyContext) {
    super(socket, 'serverbound', context.timeouts.stall)
    this.context = context
    this.endpoints = endpoints
    this.#socket = socket
    this.#budget = new ByteBudget(context.limits.mebibytesPerSecond * 2 ** 20)
    void this.closed.then((cause) => this.#logClose(this.refusal ?? cause))
  }

  /** The player's real IP address, as a plain literal. */
  get address(): string {
    return this.endpoints.source.host
  }

  /** What a connection to the server on this client's behalf is to tell of it. */
  origin(): Origin {
    const alias = this.context.addresses?.aliasOf(this.address)
    if (alias !== undefined && alias !== this.address)
      this.context.log.info(`${this.label} is ${alias} to the server`)
    return { endpoints: this.endpoints, alias }
  }

  /** For the log. */
  get label(): string {
    return this.name === undefined ? this.address : `${this.name} (${this.address})`
  }

  /** Counts the connection towards the limits, once its address is known. */
  takeSeat(): void {
    const { refusal, leave } = this.context.admission.seat(this.address)
    this.refusal = refusal
    if (!leave) this.destroy(refusal)
    else this.#socket.once('close', leave)
    if (refusal) this.setDeadline(REFUSED_DEADLINE_MS, 'to send a handshake')
  }

  refuse(refusal: Refusal): void {
    this.disconnect(refusal.toPlayer, refusal)
  }

  /** Hangs up, showing the message if the client is in a state that can show one. */
  disconnect(message: Text, cause?: unknown): void {
    const state = this.isRelayed ? undefined : this.outboundState
    if (state === 'login' && !this.isClosed) this.context.counters.refusedLogins.russet++
    if (state === 'login') this.send(writeLoginDisconnect(message, this.protocol))
    if (state === 'configuration' || state === 'play') this.player?.sendDisconnect(state, message)
    this.close(cause)
  }

  protected override check(frame: Frame): void {
    this.#budget.spend(frame.size)
  }

  protected override fail(error: unknown): void {
    const isExpected = error instanceof RussetError
    if (!isExpected) {
      const line = `${this.label}: ${error instanceof Error ? error.stack : error}`
      this.context.offences.write('error', this.address, line)
    }
    this.disconnect(isExpected ? `Disconnected: ${error.reason}` : MESSAGES.internalError, error)
  }

  #logClose(cause: unknown): void {
    const { log, offences } = this.context
    const line = `${this.label} disconnected${cause ? `: ${messageOf(cause)}` : ''}`
    // Scanners knock on a public port all day. Worth the operator's eye are those who gave a name, and
    // those whom a setting kept out.
    const isNotable =
      cause instanceof RussetError &&
      (this.name !== undefined || cause instanceof Refusal || cause.code === 'bad-proxy-header')
    if (isNotable) offences.write('warn', this.address, line)
    else log.debug(line)
  }
}
