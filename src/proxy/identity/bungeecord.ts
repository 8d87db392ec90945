// BungeeCord's forwarding: the identity follows the host in the handshake, where the server takes it on trust.
import { readAdmittedUuid } from '../../protocol/login.ts'
import { type Account, undashedId } from './account.ts'
import { type Introduction, openingFor } from './introduction.ts'

const TOKEN_PROPERTY = 'bungeeguard-token'
const MAX_HOST_LENGTH = 255

export function introduceByBungeeCord(account: Account, token: string | undefined): Introduction {
  const { profile, table } = account
  const { handshake, loginStart } = openingFor(account, account.key)
  const properties = profile.properties.filter(({ name }) => name !== TOKEN_PROPERTY)
  if (token !== undefined) properties.push({ name: TOKEN_PROPERTY, value: token, signature: '' })
  // The server counts the parts, so there is no room for Forge's marker.
  const host = handshake.host.split('\0', 1)[0]!.slice(0, MAX_HOST_LENGTH)
  const parts = [host, account.address, undashedId(profile), JSON.stringify(properties)]
  return {
    handshake: { ...handshake, host: parts.join('\0') },
    loginStart,
    doubtSuccess(success) {
      if (readAdmittedUuid(success.fields(), table.protocol) !== profile.id) {
        return 'the server did not take the forwarded UUID. Set settings.bungeecord to true in spigot.yml'
      }
      // A server that keeps the token shows it to every player. Paper drops it even without BungeeGuard.
      if (token !== undefined && success.packet().includes(TOKEN_PROPERTY)) {
        return 'the server gave the BungeeGuard token back, so BungeeGuard is not running. Install it'
      }
      return undefined
    },
  }
}
