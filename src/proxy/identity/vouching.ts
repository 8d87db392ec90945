// A login to an online-mode server, made as a client would make it, but announced to the session bridge.
import { randomBytes } from 'node:crypto'
import { SECRET_LENGTH, sessionHash } from '../../protocol/cipher.ts'
import { RussetError } from '../../protocol/errors.ts'
import { readEncryptionRequest, writeEncryptionResponse } from '../../protocol/login.ts'
import type { Account } from './account.ts'
import type { SessionBridge, Vouch } from './bridge.ts'
import { type Introduction, openingFor } from './introduction.ts'

export function introduceByVouching(account: Account, bridge: SessionBridge): Introduction {
  const { table, profile } = account
  if (!account.isAuthenticated) {
    throw new RussetError('not-authenticated', 'the session bridge vouches only for authenticated players')
  }
  let vouch: Vouch | undefined
  return {
    // Without the key: the server would want it to sign the token, which only the client can do.
    ...openingFor(account),
    encrypt(frame, server) {
      if (vouch) throw new RussetError('unexpected-packet', 'the server asked for encryption twice')
      const request = readEncryptionRequest(frame.fields(), table.protocol)
      // Only Russet and the server ever know this secret, so nobody else can name the hash and take the vouch.
      const secret = randomBytes(SECRET_LENGTH)
      server.send(writeEncryptionResponse(table, request, secret))
      server.enableEncryption(secret)
      vouch = bridge.vouch(sessionHash(request.serverId, secret, request.publicKey), profile)
      void server.closed.then(vouch.withdraw)
    },
    doubtSuccess() {
      if (vouch?.isTaken) return undefined
      const because =
        'the server let a player in without asking who they are, though server.properties says ' +
        'online-mode=true. Find what overrides that, or set proxy.identity to none'
      if (!bridge.hasVouched) bridge.giveUp('refuse', because)
      return because
    },
    doubtKick() {
      if (!vouch || bridge.hasVouched) return undefined
      // Relaying is safe: by asking for encryption and then refusing, the server has shown that it authenticates.
      const because = 'the server ignores the session bridge'
      bridge.giveUp('relay', because)
      return (
        `${because}, so players are relayed from now on. It may be older than 1.16, or its start script ` +
        'may drop JAVA_TOOL_OPTIONS or set minecraft.api properties of its own'
      )
    },
  }
}
