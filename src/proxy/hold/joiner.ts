import { unexpectedPacket } from '../../protocol/errors.ts'
import { type Frame, NO_BYTES } from '../../protocol/frame.ts'
import { type Handshake, hasForwardingData } from '../../protocol/handshake.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import { WireWriter } from '../../protocol/wire.ts'
import type { Client } from '../client/client.ts'
import type { Handler } from '../connection.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend } from '../options.ts'
import type { Waiter, WaitingRoom } from './waiting-room.ts'

/** A client gives up after 30 s without a packet. */
const NUDGE_AFTER_MS = 10_000
const SILENCE_LIMIT_MS = 25_000
/** The same in every version that has them, so that a player of an unknown one can wait too. */
const PLUGIN_REQUEST_ID = 4
const PLUGIN_RESPONSE_ID = 2

/**
 * Keeps someone who joins while the server is down in the login state. Nothing is decided for the server there,
 * so that the login can go on as any other once it is up.
 */
export class WaitingJoiner implements Waiter, Handler {
  readonly state = 'login'
  readonly maxFrameLength = 1024
  readonly client: Client
  readonly #handshake: Handshake
  readonly #room: WaitingRoom
  readonly #proceed: (backend: Backend) => Promise<void> | void
  #sentAt = performance.now()
  #owesAnswer = false
  #hasMissedTurn = false

  constructor(
    client: Client,
    handshake: Handshake,
    room: WaitingRoom,
    proceed: (backend: Backend) => Promise<void> | void,
  ) {
    this.client = client
    this.#handshake = handshake
    this.#room = room
    this.#proceed = proceed
  }

  begin(): void {
    this.client.clearDeadline()
    this.client.setHandler(this)
    this.#room.enter(this)
    this.#room.askForTurn(this)
  }

  tick(): void {
    const { client } = this
    const { availability } = client.context
    const silence = performance.now() - this.#sentAt
    if (silence >= SILENCE_LIMIT_MS)
      client.disconnect(availability.up ? MESSAGES.unreachable : availability.message)
    // A server that sleeps on has not been woken for this joiner.
    else if (silence >= NUDGE_AFTER_MS && !this.#owesAnswer && (availability.up || !availability.isAsleep))
      this.#nudge()
  }

  onFrame(frame: Frame): void {
    if (frame.id !== PLUGIN_RESPONSE_ID || !this.#owesAnswer) throw unexpectedPacket(frame.id)
    this.#owesAnswer = false
    if (this.#hasMissedTurn) this.#room.askForTurn(this)
    this.#hasMissedTurn = false
  }

  onTurn(backend: Backend): void {
    // The answer must not reach the server, which has not asked.
    this.#hasMissedTurn = this.#owesAnswer
    if (!this.#owesAnswer) void this.#goOn(backend)
  }

  async #goOn(backend: Backend): Promise<void> {
    const { client } = this
    this.#room.leave(this)
    client.setDeadline(client.context.timeouts.login, 'to log in')
    try {
      await this.#proceed(backend)
    } catch (error) {
      client.disconnect(MESSAGES.internalError, error)
    }
  }

  /** The login state has no keep-alive, so this sends what a client can take any number of times. */
  #nudge(): void {
    const { client } = this
    // BungeeCord hangs up on an empty frame.
    if (client.protocol < PROTOCOL.v1_13 && hasForwardingData(this.#handshake.host)) return
    if (client.protocol >= PROTOCOL.v1_13) {
      client.send(WireWriter.packet(PLUGIN_REQUEST_ID).varInt(0).string('russet:wait').finish())
      this.#owesAnswer = true
    } else {
      // These versions pass over an empty frame. Set Compression would not do: 1.8 fails on a second one.
      client.send(NO_BYTES)
    }
    this.#sentAt = performance.now()
  }
}
