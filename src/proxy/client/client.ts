import type { Socket } from 'node:net'
import { writeLoginDisconnect } from '../../protocol/disconnect.ts'
import { messageOf, RussetError } from '../../protocol/errors.ts'
import { Connection } from '../connection.ts'
import type { ProxyContext } from '../context.ts'
import { MESSAGES } from '../messages.ts'
import type { Player } from '../player.ts'

/** A connection that the proxy accepted. */
export class Client extends Connection {
  readonly context: ProxyContext
  readonly address: string
  /** Valid as a name, but only a claim unless Russet authenticated the player. */
  name: string | undefined
  /** Set once the server has admitted an inspected player. */
  player: Player | undefined

  constructor(socket: Socket, context: ProxyContext) {
    super(socket, 'serverbound', context.timeouts.stall)
    this.context = context
    this.address = socket.remoteAddress ?? 'unknown address'
    void this.closed.then((cause) => this.#logClose(cause))
  }

  /** For the log. */
  get label(): string {
    return this.name === undefined ? this.address : `${this.name} (${this.address})`
  }

  /** Hangs up, showing the message if the client is in a state that can show one. */
  disconnect(message: string, cause?: unknown): void {
    const state = this.isRelayed ? undefined : this.outboundState
    if (state === 'login') this.send(writeLoginDisconnect(message))
    if (state === 'configuration' || state === 'play') this.player?.sendDisconnect(state, message)
    this.close(cause)
  }

  protected override fail(error: unknown): void {
    const isExpected = error instanceof RussetError
    if (!isExpected) this.context.log.error(`${this.label}: ${error instanceof Error ? error.stack : error}`)
    this.disconnect(isExpected ? `Disconnected: ${error.reason}` : MESSAGES.internalError, error)
  }

  #logClose(cause: unknown): void {
    const { log } = this.context
    const line = `${this.label} disconnected${cause ? `: ${messageOf(cause)}` : ''}`
    // Scanners knock on a public port all day, so only those who gave a name are worth the operator's eye.
    if (cause instanceof RussetError && this.name !== undefined) log.warn(line)
    else log.debug(line)
  }
}
