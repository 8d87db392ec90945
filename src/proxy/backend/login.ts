// Logs a known player in to the server. Nothing here knows the client, or what state it is in.
import { unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import { writePluginResponse } from '../../protocol/login.ts'
import type { Connection, Handler } from '../connection.ts'
import type { Account } from '../identity/account.ts'
import { introduce } from '../identity/identity.ts'
import type { Introduction } from '../identity/introduction.ts'
import { VELOCITY_CHANNEL } from '../identity/velocity.ts'
import type { Backend, Timeouts } from '../options.ts'
import { connectToBackend, type Origin } from './connect.ts'

/** Hears how a login goes. A frame is valid only during the call. */
export interface LoginListener {
  /** A Plugin Request or Cookie Request, whose answer is to be sent to `server`. */
  onRequest(frame: Frame, server: Connection): void
  /** Set Compression, which `server` has already followed. */
  onCompression(frame: Frame): void
  /** The server has admitted the right player. The listener must give `server` its next handler. */
  onSuccess(frame: Frame, server: Connection): Promise<void> | void
  /** The server's Disconnect packet, in the form of the login state. */
  onKicked(frame: Frame): void
  /** The server wants to authenticate the player itself. The listener must close `server` or relay it. */
  onEncryptionRequest(frame: Frame, server: Connection): void
  /** The identity method failed, and the connection is closed. `because` is for the operator. */
  onRefused(because: string): void
}

/**
 * Resolves once the login has begun, before the listener hears anything, and rejects if the server cannot be
 * reached. The connection may close without a last word to the listener.
 */
export async function logIn(
  account: Account,
  backend: Backend,
  via: { timeouts: Timeouts; origin: Origin },
  listener: LoginListener,
): Promise<Connection> {
  const introduction = introduce(account, backend.identity)
  const server = await connectToBackend(backend.address, introduction.handshake, via.timeouts, via.origin)
  server.send(introduction.loginStart)
  server.setHandler(new BackendLoginHandler(account, introduction, server, listener))
  return server
}

class BackendLoginHandler implements Handler {
  readonly state = 'login'
  readonly #account: Account
  readonly #introduction: Introduction
  readonly #server: Connection
  readonly #listener: LoginListener

  constructor(account: Account, introduction: Introduction, server: Connection, listener: LoginListener) {
    this.#account = account
    this.#introduction = introduction
    this.#server = server
    this.#listener = listener
  }

  onFrame(frame: Frame): Promise<void> | void {
    const ids = this.#account.table.ids('login', 'clientbound')
    if (frame.id === ids.login_plugin_request) this.#onPluginRequest(frame)
    else if (frame.id === ids.cookie_request) this.#listener.onRequest(frame, this.#server)
    else if (frame.id === ids.compress) this.#onCompression(frame)
    else if (frame.id === ids.success) return this.#onSuccess(frame)
    else if (frame.id === ids.disconnect) this.#onDisconnect(frame)
    else if (frame.id === ids.encryption_begin) this.#onEncryptionRequest(frame)
    else throw unexpectedPacket(frame.id)
  }

  #onPluginRequest(frame: Frame): void {
    const { table, isAuthenticated } = this.#account
    const { playerInfo } = this.#introduction
    const fields = frame.fields()
    const messageId = fields.varInt()
    // Where Russet says who the player is, the client must not get to say otherwise.
    if ((playerInfo || isAuthenticated) && fields.string() === VELOCITY_CHANNEL) {
      this.#server.send(writePluginResponse(table, messageId, playerInfo?.(fields.take(fields.remaining))))
    } else this.#listener.onRequest(frame, this.#server)
  }

  #onCompression(frame: Frame): void {
    this.#server.setCompression(frame.fields().varInt())
    this.#listener.onCompression(frame)
  }

  #onEncryptionRequest(frame: Frame): void {
    if (this.#introduction.encrypt) this.#introduction.encrypt(frame, this.#server)
    else this.#listener.onEncryptionRequest(frame, this.#server)
  }

  #onSuccess(frame: Frame): Promise<void> | void {
    const doubt = this.#introduction.doubtSuccess?.(frame)
    return doubt ? this.#refuse(doubt) : this.#listener.onSuccess(frame, this.#server)
  }

  #onDisconnect(frame: Frame): void {
    const doubt = this.#introduction.doubtKick?.()
    if (doubt) this.#refuse(doubt)
    else this.#listener.onKicked(frame)
  }

  #refuse(because: string): void {
    this.#server.close()
    this.#listener.onRefused(because)
  }
}
