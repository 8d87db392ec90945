import { writeDisconnect } from '../protocol/disconnect.ts'
import { messageOf } from '../protocol/errors.ts'
import type { Frame } from '../protocol/frame.ts'
import type { PacketTable } from '../protocol/packet-table.ts'
import type { Text } from '../protocol/text/component.ts'
import type { Client } from './client/client.ts'
import type { Connection } from './connection.ts'
import type { Continuity } from './hold/continuity.ts'
import { Hold } from './hold/hold.ts'
import { readKick, soundsLikeStop } from './hold/kicks.ts'
import { joinGameWithRespawn } from './hold/respawn.ts'
import type { PlayerState } from './hooks.ts'
import type { Account } from './identity/account.ts'
import type { Identity } from './identity/identity.ts'
import { MESSAGES } from './messages.ts'
import type { PluginLink } from './plugin-link.ts'

/** A client disconnects over a bundle of more packets. */
const MAX_BUNDLE_SIZE = 4096

/** An inspected player: owns the client's connection, and passes packets to and from the attached backend. */
export class Player {
  readonly client: Client
  readonly table: PacketTable
  readonly account: Account
  /** How the last server to admit the player was told who they are. */
  identifiedBy: Identity['method'] | undefined
  /** Whether the client has been sent Join Game since it was last configured. */
  hasWorld = false
  /** Set from the end of the login, if the proxy has hooks. */
  plugins: PluginLink | undefined
  /** How many changes of state the client has been sent and has yet to acknowledge. */
  unacknowledgedSwitches = 0
  /** As the server knows it. Set from the end of the login. */
  uuid: string | undefined
  /** Set from the end of the login, if the proxy holds players. */
  continuity: Continuity | undefined
  /** Whether the client has part of a server's registries, to which it would add those of the next. */
  isHalfConfigured = false
  #backend: Connection | undefined
  #hold: Hold | undefined
  /** From a hold's end until the new server's Join Game. */
  #isRejoining = false
  /** The client holds back the packets of a bundle until its closing delimiter. Undefined outside one. */
  #bundleSize: number | undefined

  constructor(client: Client, account: Account) {
    this.client = client
    this.table = account.table
    this.account = account
    void client.closed.then(() => {
      this.#hold?.end()
      this.detach()?.close()
    })
  }

  get backend(): Connection | undefined {
    return this.#backend
  }

  /** Whether the server knows the player by the UUID of an account that Russet authenticated. */
  get isKnownByAccount(): boolean {
    return this.account.isAuthenticated && this.identifiedBy !== undefined
  }

  get isHeld(): boolean {
    return this.#hold !== undefined
  }

  attach(backend: Connection): void {
    this.#backend = backend
    backend.setSource(this.client)
    this.client.setSource(backend)
    this.plugins?.watch(backend, 'clientbound')
    void backend.closed.then(async (cause) => {
      // Its last packet may be a kick that a plugin is still looking at.
      await this.plugins?.drained('clientbound')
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

  /** Parts from a server that is about to stop, or has. */
  leaveForRestart(): void {
    if (this.#backend && this.continuity) this.#beginHold(this.continuity, MESSAGES.backendLost)
  }

  /** Ends a hold. The client is ready for the state that `backend` is in. */
  reattach(backend: Connection): void {
    const { greeting, leftovers } = this.continuity!
    this.#hold?.end()
    this.#hold = undefined
    this.#isRejoining = true
    this.hasWorld = false
    this.attach(backend)
    if (leftovers) for (const packet of leftovers.takeRemovals()) this.client.send(packet)
    else for (const packet of greeting.replay('configuration')) backend.send(packet)
    this.plugins?.onAcknowledged()
  }

  /** Sends the packet that ends the client's state. */
  switchClient(marker: Frame, state: PlayerState): void {
    this.#closeBundle()
    this.toClient(marker)
    this.unacknowledgedSwitches++
    this.client.outboundState = state
    this.hasWorld = false
    this.isHalfConfigured = false
  }

  /** Every packet from the server to the client passes here. */
  toClient(frame: Frame): void {
    if (this.#bundleSize !== undefined && ++this.#bundleSize > MAX_BUNDLE_SIZE) this.#splitBundle()
    this.continuity?.leftovers?.note(frame)
    this.client.forward(frame)
  }

  onBundleDelimiter(frame: Frame): void {
    this.#bundleSize = this.#bundleSize === undefined ? 0 : undefined
    this.client.forward(frame)
  }

  onJoinGame(frame: Frame): void {
    if (this.#isRejoining) this.#rejoin(this.continuity!, frame)
    else this.toClient(frame)
    this.hasWorld = true
    this.plugins?.onJoinGame()
  }

  /** Every packet from the client to the server passes here. */
  toBackend(frame: Frame): void {
    if (this.#hold) this.#hold.onFrame(frame)
    // A client that stayed in play goes on moving in the old world until it has Join Game.
    else if (!this.#isRejoining || !this.continuity?.leftovers) this.#backend?.forward(frame)
  }

  /** Sends the Disconnect packet of a state after login. To end a connection, use `client.disconnect`. */
  sendDisconnect(state: 'configuration' | 'play', message: Text): void {
    this.#closeBundle()
    this.client.send(writeDisconnect(this.table, state, message))
  }

  /** The server's own Disconnect packet. */
  onKicked(frame: Frame): void {
    const { continuity } = this
    const reason = continuity && readKick(frame, this.client.outboundState, this.table.protocol)
    if (
      reason &&
      soundsLikeStop(reason, continuity.room.options.stopMessages) &&
      this.#beginHold(continuity, reason)
    )
      return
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
    if (this.continuity && this.#beginHold(this.continuity, MESSAGES.backendLost)) return
    this.client.disconnect(availability.up ? MESSAGES.backendLost : availability.message)
  }

  /** Returns false if the server is gone for good. `parting` is for the case that it has not gone at all. */
  #beginHold({ room, codecs }: Continuity, parting: Text): boolean {
    const { client } = this
    const { availability } = client.context
    if (client.isClosed || !(availability.up || availability.isComingBack)) return false
    this.detach()?.close()
    this.#closeBundle()
    if (this.isHalfConfigured) {
      client.disconnect(availability.up ? parting : availability.message)
      return true
    }
    this.#hold = new Hold(this, room, codecs)
    if (availability.up) this.#hold.doubt(availability.backend, parting)
    else this.#hold.onDown()
    return true
  }

  #rejoin({ codecs, greeting, leftovers }: Continuity, joinGame: Frame): void {
    this.#isRejoining = false
    for (const frame of leftovers ? joinGameWithRespawn(codecs, joinGame) : [joinGame]) this.toClient(frame)
    for (const packet of greeting.replay('play')) this.#backend?.send(packet)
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
