import { unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import { ClientPlayHandler } from '../client/player-handlers.ts'
import type { Connection, Handler } from '../connection.ts'
import { MESSAGES } from '../messages.ts'
import type { Player } from '../player.ts'
import { BackendPlayHandler, switchState } from './player-handlers.ts'

/** Passes the server's side of an inspected login on to the client. */
export class BackendLoginHandler implements Handler {
  readonly state = 'login'
  readonly #player: Player
  readonly #backend: Connection

  constructor(player: Player, backend: Connection) {
    this.#player = player
    this.#backend = backend
  }

  onFrame(frame: Frame): void {
    const player = this.#player
    const ids = player.table.ids('login', 'clientbound')
    if (frame.id === ids.login_plugin_request || frame.id === ids.cookie_request) player.toClient(frame)
    else if (frame.id === ids.compress) player.onSetCompression(frame)
    else if (frame.id === ids.success) this.#onSuccess(frame)
    else if (frame.id === ids.disconnect) player.onKicked(frame)
    else if (frame.id === ids.encryption_begin) this.#onEncryptionRequest(frame)
    else throw unexpectedPacket(frame.id)
  }

  /** The client gets the UUID that the server uses, since it must find itself in the server's packets. */
  #onSuccess(frame: Frame): void {
    const player = this.#player
    const { client } = player
    client.player = player
    client.context.log.info(`${client.label} joined, inspected${player.profile ? ' and authenticated' : ''}`)
    if (player.table.protocol >= PROTOCOL.v1_20_2) {
      switchState(player, this.#backend, frame, 'configuration')
      return
    }
    // Without a configuration state there is no acknowledgement, and all four states change at once.
    player.toClient(frame)
    client.outboundState = 'play'
    client.setHandler(new ClientPlayHandler(player))
    this.#backend.outboundState = 'play'
    this.#backend.setHandler(new BackendPlayHandler(player, this.#backend))
  }

  #onEncryptionRequest(frame: Frame): void {
    const player = this.#player
    const { client } = player
    const { mode, log } = client.context
    player.detach()
    // So far both sides have seen only each other's packets, so they can finish the login between them.
    if (mode === 'auto' && !player.profile) {
      log.info(`${client.label} is relayed: the server asked for encryption`)
      client.forward(frame)
      client.relayWith(this.#backend)
      return
    }
    log.error(
      `${client.label} was refused: the server asked for encryption, so it is in online mode, and Russet can ` +
        'inspect only an offline-mode server. Set proxy.mode and proxy.onlineMode to auto to relay players.',
    )
    this.#backend.close()
    client.disconnect(MESSAGES.cannotAuthenticate)
  }
}
