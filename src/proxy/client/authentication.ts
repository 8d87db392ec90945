import { randomBytes } from 'node:crypto'
import { sessionHash } from '../../protocol/cipher.ts'
import { RussetError, unexpectedPacket } from '../../protocol/errors.ts'
import type { Frame } from '../../protocol/frame.ts'
import {
  type PlayerKey,
  provesToken,
  readEncryptionResponse,
  writeEncryptionRequest,
} from '../../protocol/login.ts'
import type { PacketTable } from '../../protocol/packet-table.ts'
import type { Handler } from '../connection.ts'
import { gameMessage } from '../messages.ts'
import { hasJoined, type Profile } from '../session-server.ts'
import type { Client } from './client.ts'

/** What is to be checked. */
interface Claim {
  name: string
  playerKey: PlayerKey | undefined
  /** Set if the account must have announced the login from this address. */
  ip: string | undefined
}

type OnAuthenticated = (profile: Profile) => Promise<void>

/** Asks the client to encrypt, and the session server who the client is. */
export class AuthenticationHandler implements Handler {
  readonly state = 'login'
  readonly maxFrameLength = 8 * 1024
  readonly #client: Client
  readonly #table: PacketTable
  readonly #claim: Claim
  readonly #onAuthenticated: OnAuthenticated
  readonly #token = randomBytes(4)

  constructor(client: Client, table: PacketTable, claim: Claim, onAuthenticated: OnAuthenticated) {
    this.#client = client
    this.#table = table
    this.#claim = claim
    this.#onAuthenticated = onAuthenticated
    client.send(writeEncryptionRequest(table, client.context.serverKey.publicKey, this.#token))
  }

  async onFrame(frame: Frame): Promise<void> {
    if (frame.id !== this.#table.ids('login', 'serverbound').encryption_begin)
      throw unexpectedPacket(frame.id)
    const client = this.#client
    const { serverKey } = client.context
    const response = readEncryptionResponse(frame.fields(), this.#table.protocol)
    const secret = serverKey.decryptSecret(response.secret)
    client.enableEncryption(secret)

    let profile: Profile | undefined
    try {
      if (provesToken(response, this.#token, serverKey, this.#claim.playerKey))
        profile = await this.#ask(secret)
    } catch (error) {
      return client.disconnect(gameMessage('authservers_down', client.protocol), error)
    }
    if (profile) return this.#onAuthenticated(profile)
    client.disconnect(
      gameMessage('unverified_username', client.protocol),
      new RussetError('not-authenticated', 'failed to authenticate'),
    )
  }

  #ask(secret: Buffer): Promise<Profile | undefined> {
    const { serverKey, sessionServer, timeouts } = this.#client.context
    const serverId = sessionHash('', secret, serverKey.publicKey)
    const { name: username, ip } = this.#claim
    return hasJoined(sessionServer, { username, serverId, ...(ip && { ip }) }, timeouts.sessionServer)
  }
}
