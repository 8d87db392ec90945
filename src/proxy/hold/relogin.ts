import { messageOf } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import { readAdmittedUuid, writePluginResponse } from '../../protocol/login.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import { type LoginListener, logIn } from '../backend/login.ts'
import { BackendConfigurationHandler, BackendPlayHandler } from '../backend/player-handlers.ts'
import type { Connection } from '../connection.ts'
import { MESSAGES } from '../messages.ts'
import type { Backend } from '../options.ts'
import type { Player } from '../player.ts'
import { stillFits } from '../route.ts'
import { parseStatus, requestStatus } from '../status-probe.ts'
import type { Hold } from './hold.ts'
import { readKick, saysOtherVersion, saysTooEarly, soundsLikeStop } from './kicks.ts'

const RETRY_MS = 1000
/** Longer than Bukkit's default throttle, which a refused login starts anew. */
const THROTTLED_RETRY_MS = 4500

/** One attempt to log a held player in. The client hears nothing of it unless it succeeds or is refused. */
export class Relogin implements LoginListener {
  isOver = false
  readonly #player: Player
  readonly #hold: Hold
  readonly #backend: Backend
  #server: Connection | undefined

  constructor(player: Player, hold: Hold, backend: Backend) {
    this.#player = player
    this.#hold = hold
    this.#backend = backend
  }

  async start(): Promise<void> {
    const { client, account } = this.#player
    const { timeouts, log } = client.context
    if (!stillFits(client.context, this.#backend, account)) return this.#askToReconnect()
    let cause: unknown
    try {
      const server = await logIn(account, this.#backend, { timeouts, origin: client.origin() }, this)
      this.#server = server
      if (this.isOver) server.close()
      server.setDeadline(timeouts.login, 'to log a player in')
      cause = await server.closed
    } catch (error) {
      cause = error
    }
    const isOtherVersion = !this.isOver && (await this.#isOtherVersion())
    if (this.isOver) return
    if (isOtherVersion) return client.disconnect(MESSAGES.otherVersion)
    log.debug(`${client.label} could not be logged in again yet: ${cause ? messageOf(cause) : 'no answer'}`)
    this.#hold.tryAgainIn(RETRY_MS)
  }

  abandon(): void {
    if (!this.isOver) this.#server?.close()
    this.isOver = true
  }

  /** The client has left the login state, so it gets the answers of one without mods or cookies. */
  onRequest(frame: Frame, server: Connection): void {
    const { table } = this.#player
    const fields = frame.fields()
    if (frame.id === table.ids('login', 'clientbound').cookie_request)
      server.send(
        table.begin('login', 'serverbound', 'cookie_response').string(fields.string()).bool(false).finish(),
      )
    else server.send(writePluginResponse(table, fields.varInt(), undefined))
  }

  /** The client keeps its threshold. If the new one differs, frames are made anew as they pass. */
  onCompression(): void {}

  async onSuccess(frame: Frame, server: Connection): Promise<void> {
    const player = this.#player
    const { client, table } = player
    // The client cannot be given another UUID, and would not find itself in the server's packets.
    if (readAdmittedUuid(frame.fields(), table.protocol) !== player.uuid) return this.#askToReconnect()
    await this.#hold.settle(this)
    if (this.isOver || server.isClosed) return
    this.isOver = true
    server.clearDeadline()
    player.identifiedBy = this.#backend.identity?.method
    if (table.protocol >= PROTOCOL.v1_20_2) {
      server.send(table.begin('login', 'serverbound', 'login_acknowledged').finish())
      server.outboundState = 'configuration'
      server.setHandler(new BackendConfigurationHandler(player, server))
    } else {
      server.outboundState = 'play'
      server.setHandler(new BackendPlayHandler(player, server))
    }
    player.reattach(server)
    client.context.log.info(`${client.label} is back on the server`)
  }

  onKicked(frame: Frame): void {
    const { client, table } = this.#player
    const reason = readKick(frame, 'login', table.protocol) ?? { text: MESSAGES.backendLost }
    if (saysTooEarly(reason)) this.#hold.tryAgainIn(THROTTLED_RETRY_MS)
    else if (soundsLikeStop(reason, client.context.hold!.stopMessages)) this.#hold.tryAgainIn(RETRY_MS)
    else if (saysOtherVersion(reason))
      client.disconnect({ text: `${MESSAGES.otherVersion}\n`, extra: [reason] })
    else client.disconnect(reason)
  }

  onEncryptionRequest(_frame: Frame, server: Connection): void {
    server.close()
    this.#askToReconnect()
  }

  onRefused(because: string): void {
    const { client } = this.#player
    client.context.offences.write('error', client.address, `${client.label} was refused: ${because}`)
    client.disconnect(MESSAGES.cannotAuthenticate)
  }

  /** For a server that hung up without a word. Asked as the client would, ViaVersion answers with its protocol. */
  async #isOtherVersion(): Promise<boolean> {
    const { client, account } = this.#player
    const handshake = { ...account.handshake, intent: 'status' } as const
    try {
      const { version } = parseStatus(
        await requestStatus(this.#backend.address, handshake, client.context.timeouts.backend),
      )
      return version !== undefined && version.protocol !== handshake.protocol
    } catch {
      return false
    }
  }

  #askToReconnect(): void {
    const { client } = this.#player
    client.context.log.info(
      `${client.label} must join again, as the server now identifies players differently`,
    )
    client.disconnect(MESSAGES.reconnect)
  }
}
