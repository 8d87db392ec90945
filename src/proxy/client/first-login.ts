import type { PacketCodecs } from '../../protocol/codecs.ts'
import type { Frame } from '../../protocol/frame.ts'
import { readAdmittedUuid } from '../../protocol/login.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import type { LoginListener } from '../backend/login.ts'
import { BackendPlayHandler, switchState } from '../backend/player-handlers.ts'
import type { Connection } from '../connection.ts'
import { continuityFor } from '../hold/continuity.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend } from '../options.ts'
import type { Player } from '../player.ts'
import { PluginLink } from '../plugin-link.ts'
import { ClientLoginHandler, ClientPlayHandler } from './player-handlers.ts'

/** Passes the server's side of a login on to a client that is itself still logging in. */
export class FirstLogin implements LoginListener {
  readonly #player: Player
  readonly #backend: Backend
  readonly #codecs: PacketCodecs | undefined
  readonly #clientHandler: ClientLoginHandler

  /** `codecs` are for plugins and holds. */
  constructor(player: Player, backend: Backend, codecs: PacketCodecs | undefined) {
    this.#codecs = codecs
    this.#player = player
    this.#backend = backend
    this.#clientHandler = new ClientLoginHandler(player)
    player.client.setHandler(this.#clientHandler)
  }

  onRequest(frame: Frame): void {
    this.#clientHandler.ask(frame)
  }

  onCompression(frame: Frame): void {
    this.#player.onSetCompression(frame)
  }

  onKicked(frame: Frame): void {
    this.#player.client.context.counters.refusedLogins.server++
    this.#player.onKicked(frame)
  }

  /** The client gets the UUID that the server uses, since it must find itself in the server's packets. */
  onSuccess(frame: Frame, server: Connection): void {
    const player = this.#player
    const { client, account } = player
    const method = this.#backend.identity?.method
    client.player = player
    player.uuid = readAdmittedUuid(frame.fields(), player.table.protocol)
    player.identifiedBy = method
    const how = `${account.isAuthenticated ? ' and authenticated' : ''}${method ? ` (${method})` : ''}`
    client.context.log.info(`${client.label} joined, inspected${how}`)
    if (player.table.protocol >= PROTOCOL.v1_20_2) switchState(player, server, frame, 'configuration')
    else this.#enterPlay(frame, server)
    const { hooks, waitingRoom } = client.context
    if (!this.#codecs || client.isClosed) return
    if (waitingRoom) player.continuity = continuityFor(player.table, this.#codecs, waitingRoom)
    if (hooks) player.plugins = new PluginLink(player, player.uuid, this.#codecs, hooks)
  }

  /** Without a configuration state there is no acknowledgement, and all four states change at once. */
  #enterPlay(frame: Frame, server: Connection): void {
    const player = this.#player
    const { client } = player
    player.toClient(frame)
    client.outboundState = 'play'
    client.setHandler(new ClientPlayHandler(player))
    server.outboundState = 'play'
    server.setHandler(new BackendPlayHandler(player, server))
  }

  onEncryptionRequest(frame: Frame, server: Connection): void {
    const { client, account } = this.#player
    const { mode, log } = client.context
    const { identity } = this.#backend
    // So far both sides have seen only each other's packets, so they can finish the login between them.
    if (mode === 'auto' && !account.isAuthenticated && !identity) {
      this.#player.detach()
      log.info(`${client.label} is relayed: the server asked for encryption`)
      client.forward(frame)
      client.relayWith(server)
      return
    }
    server.close()
    const remedy = identity
      ? `For ${identity.method} forwarding, set online-mode=false in server.properties`
      : 'Set proxy.mode and proxy.onlineMode to auto to relay players'
    this.onRefused(`the server asked for encryption, so it is in online mode. ${remedy}`)
  }

  onRefused(because: string): void {
    const { client } = this.#player
    this.#player.detach()
    client.context.offences.write('error', client.address, `${client.label} was refused: ${because}`)
    client.disconnect(MESSAGES.cannotAuthenticate)
  }
}
