// What the server sends to an inspected player after the login, state by state.
import { Frame } from '../../protocol/frame.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import type { Connection, Handler } from '../connection.ts'
import type { Player } from '../player.ts'

export class BackendConfigurationHandler implements Handler {
  readonly state = 'configuration'
  readonly #player: Player
  readonly #backend: Connection

  constructor(player: Player, backend: Connection) {
    this.#player = player
    this.#backend = backend
  }

  onFrame(frame: Frame): void {
    const player = this.#player
    const ids = player.table.ids('configuration', 'clientbound')
    if (frame.id === ids.finish_configuration) switchState(player, this.#backend, frame, 'play')
    else if (frame.id === ids.disconnect) player.onKicked(frame)
    else {
      player.isHalfConfigured ||= frame.id === ids.registry_data || frame.id === ids.tags
      player.toClient(frame)
    }
  }
}

export class BackendPlayHandler implements Handler {
  readonly state = 'play'
  readonly #player: Player
  readonly #backend: Connection
  // Looked up once, because this handler sees nearly all the traffic.
  readonly #bundleId: number | undefined
  readonly #kickId: number | undefined
  readonly #startConfigurationId: number | undefined
  /** Only 1.8 can change the threshold in play. */
  readonly #setCompressionId: number | undefined
  readonly #joinGameId: number | undefined

  constructor(player: Player, backend: Connection) {
    const ids = player.table.ids('play', 'clientbound')
    this.#player = player
    this.#backend = backend
    this.#bundleId = ids.bundle_delimiter
    this.#kickId = ids.kick_disconnect
    this.#startConfigurationId = ids.start_configuration
    this.#setCompressionId = ids.set_compression
    this.#joinGameId = ids.login
  }

  onFrame(frame: Frame): void {
    const player = this.#player
    const { id } = frame
    if (id === this.#bundleId) player.onBundleDelimiter(frame)
    else if (id === this.#kickId) player.onKicked(frame)
    else if (id === this.#startConfigurationId) switchState(player, this.#backend, frame, 'configuration')
    else if (id === this.#setCompressionId) player.onSetCompression(frame)
    else if (id === this.#joinGameId) player.onJoinGame(withOnlineMode(player, frame))
    else player.toClient(frame)
  }
}

/**
 * From 26.2 the client signs its chat only if Join Game says `onlineMode`, its last field but one. A server that
 * takes forwarding is in offline mode itself.
 */
function withOnlineMode(player: Player, joinGame: Frame): Frame {
  if (!player.isKnownByAccount || player.table.protocol < PROTOCOL.v26_2) return joinGame
  const packet = Buffer.from(joinGame.packet())
  packet[packet.length - 2] = 1
  return Frame.of(packet)
}

/** Passes on the packet that ends a state. The other direction follows when the client acknowledges it. */
export function switchState(
  player: Player,
  backend: Connection,
  marker: Frame,
  state: 'configuration' | 'play',
): void {
  const Next = state === 'play' ? BackendPlayHandler : BackendConfigurationHandler
  player.switchClient(marker, state)
  backend.setHandler(new Next(player, backend))
  player.plugins?.onStateChange()
}
