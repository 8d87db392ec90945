// What an inspected player's client sends, state by state.
import { unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import type { Handler } from '../connection.ts'
import type { PlayerState } from '../hooks.ts'
import type { Player } from '../player.ts'

const PROXY_CHANNEL = /^bungeecord(:main)?$/i

/** While the server logs the player in, the client may only answer what it was asked. */
export class ClientLoginHandler implements Handler {
  readonly state = 'login'
  readonly #player: Player
  readonly #openMessageIds = new Set<number>()
  #openCookieRequests = 0

  constructor(player: Player) {
    this.#player = player
  }

  /** Passes on the server's Plugin Request or Cookie Request. */
  ask(request: Frame): void {
    if (request.id === this.#player.table.ids('login', 'clientbound').cookie_request)
      this.#openCookieRequests++
    else this.#openMessageIds.add(request.fields().varInt())
    this.#player.toClient(request)
  }

  onFrame(frame: Frame): void {
    const player = this.#player
    const ids = player.table.ids('login', 'serverbound')
    const isAnswer =
      (frame.id === ids.login_plugin_response && this.#openMessageIds.delete(frame.fields().varInt())) ||
      (frame.id === ids.cookie_response && this.#openCookieRequests-- > 0)
    if (isAnswer) player.toBackend(frame)
    else if (frame.id === ids.login_acknowledged) acknowledge(player, frame, 'configuration')
    else throw unexpectedPacket(frame.id)
  }
}

class ClientConfigurationHandler implements Handler {
  readonly state = 'configuration'
  readonly #player: Player

  constructor(player: Player) {
    this.#player = player
    player.client.setDeadline(player.client.context.timeouts.configuration, 'to answer during configuration')
  }

  onFrame(frame: Frame): void {
    this.#player.client.restartDeadline()
    const ids = this.#player.table.ids('configuration', 'serverbound')
    if (frame.id === ids.settings) this.#player.continuity?.greeting.noteSettings(frame)
    if (frame.id === ids.custom_payload) passPluginMessage(this.#player, frame, 'configuration')
    else if (frame.id === ids.finish_configuration) acknowledge(this.#player, frame, 'play')
    else this.#player.toBackend(frame)
  }
}

export class ClientPlayHandler implements Handler {
  readonly state = 'play'
  readonly #player: Player
  readonly #acknowledgeId: number | undefined
  readonly #droppedId: number | undefined
  readonly #settingsId: number | undefined
  readonly #pluginMessageId: number | undefined

  constructor(player: Player) {
    const ids = player.table.ids('play', 'serverbound')
    this.#player = player
    this.#acknowledgeId = ids.configuration_acknowledged
    this.#settingsId = ids.settings
    this.#pluginMessageId = ids.custom_payload
    // A chat session is signed for the account's UUID. A server that knows only the offline one would kick.
    const wouldKick = player.account.isAuthenticated && !player.isKnownByAccount
    this.#droppedId = wouldKick ? ids.chat_session_update : undefined
    // In play the server's keep-alives find a silent client.
    player.client.clearDeadline()
  }

  onFrame(frame: Frame): void {
    if (frame.id === this.#settingsId) this.#player.continuity?.greeting.noteSettings(frame)
    if (frame.id === this.#pluginMessageId) passPluginMessage(this.#player, frame, 'play')
    else if (frame.id === this.#acknowledgeId) acknowledge(this.#player, frame, 'configuration')
    else if (frame.id !== this.#droppedId) this.#player.toBackend(frame)
  }
}

/** Plugins of a server that takes forwarding obey BungeeCord's channel, on which only a proxy may speak. */
function passPluginMessage(player: Player, frame: Frame, state: PlayerState): void {
  const isForwarded = player.identifiedBy === 'velocity' || player.identifiedBy === 'bungeecord'
  if (isForwarded && PROXY_CHANNEL.test(frame.fields().string())) return
  player.continuity?.greeting.notePluginMessage(frame, state)
  player.toBackend(frame)
}

/** The client follows the server into a state, and never leads. */
function acknowledge(player: Player, frame: Frame, state: PlayerState): void {
  const { client, backend } = player
  if (player.unacknowledgedSwitches === 0) throw unexpectedPacket(frame.id)
  player.unacknowledgedSwitches--
  player.toBackend(frame)
  if (backend) backend.outboundState = state
  client.setHandler(state === 'play' ? new ClientPlayHandler(player) : new ClientConfigurationHandler(player))
  player.plugins?.onAcknowledged()
}
