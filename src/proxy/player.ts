import { writeDisconnect } from '../protocol/disconnect.ts'
import { messageOf } from '../protocol/errors.ts'
import type { Frame } from '../protocol/frame.ts'
import type { PacketTable } from '../protocol/packet-table.ts'
import type { Text } from '../protocol/text/component.ts'
import type { Client } from './client/client.ts'
import type { Connection } from './connection.ts'
import type { Account } from './identity/account.ts'
import { MESSAGES } from './messages.ts'
import type { PluginLink } from './plugin-link.ts'

/** A client disconnects over a bundle of more packets. */
const MAX_BUNDLE_SIZE = 4096

/** An inspected player: owns the client's connection, and passes packets to and from the attached backend. */
export class Player {
  readonly client: Client
  readonly table: PacketTable
  readonly account: Account
  /** Whether the attached server knows the player by the UUID of an account that Russet authenticated. */
  isKnownByAccount = false
  /** Whether the client has been sent Join Game since it was last configured. */
  hasWorld = false
  /** Set from the end of the login, if the proxy has hooks. */
  plugins: PluginLink | undefined
  /** How many changes of state the client has been sent and has yet to acknowledge. */
  unacknowledgedSwitches = 0
  #backend: Connection | undefined
  /** The client holds back the packets of a bundle until its closing delimiter. Undefined outside one. */
  #bundleSize: number | undefined

  constructor(client: Client, account: Account) {
    this.client = client
    this.table = account.table
    this.account = account
    void client.closed.then(() => this.detach()?.close())
  }

  get backend(): Connection | undefined {
    return this.#backend
  }

  attach(backend: Connection): void {
    this.#backend = backend
    backend.setSource(this.client)
    this.client.setSource(backend)
    this.plugins?.watch(backend, 'clientbound')
    void backend.closed.then(async (cause) => {
      // Its last packet may be a kick that a plugin is still looking at.
      await this.plugins?.drained()
      if (this.#backend === backend) this.#onBackendLost(cause)
    })
  }

  /** Parts from the backend and leaves it open, for the caller to close or use. */
  detach(): Connection | undefined {
    const backend = this.#backend
    this.#backend = undefined
    backend?.setSource(undefined)
    if (backend) this.plugins?.unwatch(backend, 'clientbound')
    this.client.setSource(undefined)
    return backend
  }

  /** Every packet from the server to the client passes here. */
  toClient(frame: Frame): void {
    if (this.#bundleSize !== undefined && ++this.#bundleSize > MAX_BUNDLE_SIZE) this.#splitBundle()
    this.client.forward(frame)
  }

  onBundleDelimiter(frame: Frame): void {
    this.#bundleSize = this.#bundleSize === undefined ? 0 : undefined
    this.client.forward(frame)
  }

  onJoinGame(frame: Frame): void {
    this.toClient(frame)
    this.hasWorld = true
    this.plugins?.onJoinGame()
  }

  /** Every packet from the client to the server passes here. */
  toBackend(frame: Frame): void {
    this.#backend?.forward(frame)
  }

  /** Sends the Disconnect packet of a state after login. To end a connection, use `client.disconnect`. */
  sendDisconnect(state: 'configuration' | 'play', message: Text): void {
    this.#closeBundle()
    this.client.send(writeDisconnect(this.table, state, message))
  }

  /** The server's own Disconnect packet. */
  onKicked(frame: Frame): void {
    this.#closeBundle()
    this.toClient(frame)
    this.detach()?.close()
    this.client.close()
  }

  /** With one threshold on both sides, frames pass as they are. */
  onSetCompression(frame: Frame): void {
    const threshold = frame.fields().varInt()
    this.toClient(frame)
    this.client.setCompression(threshold)
    this.#backend?.setCompression(threshold)
  }

  #onBackendLost(cause: unknown): void {
    this.detach()
    const { availability, log } = this.client.context
    if (cause && availability.up) log.warn(`${this.client.label} lost the server: ${messageOf(cause)}`)
    this.client.disconnect(availability.up ? MESSAGES.backendLost : availability.message)
  }

  #closeBundle(): void {
    if (this.#bundleSize !== undefined) this.#sendDelimiter()
    this.#bundleSize = undefined
  }

  /** Plugins' packets can make a bundle larger than the server did. */
  #splitBundle(): void {
    this.#sendDelimiter()
    this.#sendDelimiter()
    this.#bundleSize = 1
  }

  #sendDelimiter(): void {
    this.client.send(this.table.begin('play', 'clientbound', 'bundle_delimiter').finish())
  }
}
