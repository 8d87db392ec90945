// Velocity's and BungeeCord's forwarding, for a server that nobody else can tell who its players are.
import { RussetError } from '../../codec/errors.ts'
import { isLoopback, plainAddress } from '../../proxy/addresses/ip.ts'
import type { Identity } from '../../proxy/identity/identity.ts'
import type { Address } from '../../proxy/options.ts'
import type { Forwarding } from '../../server/forwarding.ts'
import type { ServerSettings } from '../../server/settings.ts'
import type { Config } from '../config/load.ts'

const BIND_TO_LOOPBACK = 'set server-ip=127.0.0.1 in server.properties'

export function velocityIdentity(
  { velocity: paper }: Forwarding,
  settings: ServerSettings,
  configured: string | undefined,
): Identity {
  if (!paper) {
    if (configured === undefined) {
      throw wrongSettings("found no Velocity settings of Paper's; for a mod's, set proxy.forwardingSecret")
    }
    if (!isLocal(settings.ip))
      throw openToSpoofing(`Russet cannot tell that it checks the secret; ${BIND_TO_LOOPBACK}`)
    return { method: 'velocity', secret: configured }
  }
  const { file, section, enabled, secret } = paper
  if (!enabled) throw openToSpoofing(`set ${section}.enabled to true in ${file}`)
  if (secret === '') throw openToSpoofing(`set ${section}.secret in ${file}, or Paper turns forwarding off`)
  requireOfflineMode(settings)
  if (configured !== undefined && configured !== secret) {
    throw wrongSettings(`proxy.forwardingSecret differs from ${section}.secret in ${file}; remove it`)
  }
  return { method: 'velocity', secret }
}

export function bungeeCordIdentity(
  { bungeeCord, guardTokens }: Forwarding,
  settings: ServerSettings,
  configured: string | undefined,
): Identity {
  if (bungeeCord === false) throw wrongSettings('set settings.bungeecord to true in spigot.yml')
  requireOfflineMode(settings)
  if (guardTokens.length === 0 && !isLocal(settings.ip)) {
    throw openToSpoofing(`${BIND_TO_LOOPBACK}, or install BungeeGuard and give it a token of your own`)
  }
  if (configured !== undefined && guardTokens.length > 0 && !guardTokens.includes(configured)) {
    throw wrongSettings('proxy.forwardingSecret is not among the allowed-tokens of BungeeGuard; remove it')
  }
  return { method: 'bungeecord', token: configured ?? guardTokens[0] }
}

/** For a server run elsewhere, whose files cannot be read. */
export function remoteIdentity(
  { identity, forwardingSecret }: Config['proxy'],
  { host }: Address,
): Identity | undefined {
  if (identity === 'velocity') {
    if (forwardingSecret === undefined)
      throw wrongSettings("set proxy.forwardingSecret to the server's Velocity secret")
    return { method: 'velocity', secret: forwardingSecret }
  }
  if (identity !== 'bungeecord') return undefined
  if (forwardingSecret === undefined && !isLocal(host)) {
    throw openToSpoofing('install BungeeGuard on it, and set proxy.forwardingSecret to its token')
  }
  return { method: 'bungeecord', token: forwardingSecret }
}

/** Whether only this machine can reach what listens on `host`. */
export function isLocal(host: string | undefined): boolean {
  return host?.toLowerCase() === 'localhost' || isLoopback(plainAddress(host ?? '') ?? '')
}

export function openToSpoofing(remedy: string): RussetError {
  return new RussetError('open-to-spoofing', `the server would be open to spoofed logins: ${remedy}`)
}

export function wrongSettings(remedy: string): RussetError {
  return new RussetError('identity-mismatch', `the server's settings do not fit proxy.identity: ${remedy}`)
}

function requireOfflineMode({ onlineMode }: ServerSettings): void {
  if (onlineMode) throw wrongSettings('set online-mode=false in server.properties, as forwarding needs')
}
