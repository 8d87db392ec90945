import { messageOf } from '../../codec/errors.ts'
import type { Backend } from '../../proxy/options.ts'
import { type Forwarding, readForwarding, type Setting } from '../../server/forwarding.ts'
import type { ServerSettings } from '../../server/settings.ts'
import type { Config } from '../config/load.ts'
import { bungeeCordIdentity, isLocal, openToSpoofing, velocityIdentity, wrongSettings } from './forwarding.ts'

export type IdentityConfig = Pick<Config, 'listen' | 'server' | 'proxy'>

/** How a server takes its players, apart from the bridge. */
export interface Findings extends Omit<Backend, 'address'> {
  warnings: string[]
}

export const OPEN_PORT =
  'The server is in offline mode and its private port is open to the network: anyone who reaches it can ' +
  'join under any name. Set server-ip=127.0.0.1 in server.properties'

const GUARDED_PORT =
  "Only BungeeGuard keeps strangers off the server's private port, and Russet cannot tell whether it is " +
  'running. Set server-ip=127.0.0.1 in server.properties'

/** Reads a local server's files. Throws if players could not join, or could join as someone else. */
export function identityOf(config: IdentityConfig, settings: ServerSettings): Findings {
  const { identity: choice, forwardingSecret } = config.proxy
  const { onlineMode, preventProxyConnections } = settings
  const found = { onlineMode, preventProxyConnections }
  let files: Forwarding
  try {
    files = readForwarding(config.server.dir, process.env)
  } catch (error) {
    // Such a server is relayed, which changes nobody's identity unless it believes BungeeCord's handshake.
    const isSafeToRelay = onlineMode || isLocal(config.listen.host)
    if (choice !== 'none' && (choice !== 'auto' || !isSafeToRelay)) throw error
    return { ...found, forwarding: true, warnings: [messageOf(error)] }
  }

  if (choice === 'velocity' || choice === 'bungeecord') {
    const identify = choice === 'velocity' ? velocityIdentity : bungeeCordIdentity
    const identity = identify(files, settings, forwardingSecret)
    const warnings = forwardingWarnings(config, files.offlineNames[choice])
    if (choice === 'bungeecord' && !isLocal(settings.ip)) warnings.push(GUARDED_PORT)
    return { ...found, forwarding: true, identity, warnings }
  }
  const forwarding = Boolean(files.bungeeCord || files.velocity?.enabled || files.hasVelocityMod)
  if (choice === 'bridge' && !onlineMode) throw wrongSettings('set online-mode=true in server.properties')
  if (choice === 'bridge' && forwarding)
    throw wrongSettings("turn off the server's Velocity and BungeeCord support")
  if (choice === 'auto' && !onlineMode && forwarding) checkRelayToForwarding(config, files)
  const isGuarded = onlineMode || isLocal(settings.ip) || paperChecksSecret(files)
  return { ...found, forwarding, warnings: isGuarded ? [] : [OPEN_PORT] }
}

/** Such a server is safe only while nobody but its proxy can reach it, and Russet would pass everyone on. */
function checkRelayToForwarding({ listen, proxy }: IdentityConfig, files: Forwarding): void {
  const { bungeeCord, hasVelocityMod, guardTokens } = files
  // Beside Spigot's settings, the mod's are left over from an earlier server.
  const checksSecret = paperChecksSecret(files) || (hasVelocityMod && !bungeeCord) || guardTokens.length > 0
  if (checksSecret || isLocal(listen.host) || proxy.onlineMode === true) return
  throw openToSpoofing(
    'it takes identities from a proxy without a secret, and Russet would relay anyone to it. If that proxy runs ' +
      'on this machine, set listen to 127.0.0.1; if Russet replaces it, set proxy.identity to velocity or ' +
      'bungeecord; if a firewall lets only that proxy reach Russet, set proxy.identity to none',
  )
}

function paperChecksSecret({ velocity }: Forwarding): boolean {
  return velocity?.enabled === true && velocity.secret !== ''
}

function forwardingWarnings({ proxy }: IdentityConfig, offlineNames: Setting | undefined): string[] {
  if (proxy.onlineMode === false) return ['proxy.onlineMode is false, so anyone can join under any name']
  if (!offlineNames) return []
  return [
    'Russet authenticates players, but Paper looks names up as offline ones. ' +
      `Set ${offlineNames.key} to true in ${offlineNames.file}`,
  ]
}
