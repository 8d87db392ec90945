// Whether a server is started with the session bridge.
import { MOJANG_HOSTS } from '../../proxy/identity/account-hosts.ts'
import { SessionBridge } from '../../proxy/identity/bridge.ts'
import { urlOn } from '../../proxy/session-server.ts'
import { type AccountOptions, readAccountOptions } from '../../server/account-options.ts'
import type { Log } from '../log.ts'
import { wrongSettings } from './forwarding.ts'
import type { Findings, IdentityConfig } from './local.ts'

/** The line in which the server's account library names the hosts that it has settled on. */
const ENVIRONMENT_LINE = /\bEnvironment: .*\b(?:sessionHost|discoveryUrl)=/

/** Undefined where the bridge is of no use, or would change whom the server admits. */
export async function openBridge(
  { server, proxy }: IdentityConfig,
  { onlineMode, forwarding, preventProxyConnections }: Findings,
  log: Log,
): Promise<SessionBridge | undefined> {
  if (!onlineMode) return undefined
  const own = readAccountOptions(server, process.env)
  const obstacle = obstacleIn(own, proxy.sessionServer)
  if (obstacle && proxy.identity === 'bridge') throw wrongSettings(obstacle)
  // Relayed players need the bridge only to have their own address checked.
  const isOfUse = (proxy.mode !== 'relay' && proxy.onlineMode !== false) || preventProxyConnections
  const isWanted = isOfUse && proxy.identity !== 'none' && !forwarding
  if (isWanted && !obstacle) {
    return SessionBridge.open({ ...MOJANG_HOSTS, ...own.hosts, session: proxy.sessionServer }, log)
  }
  if (isWanted) {
    const level = proxy.mode === 'inspect' ? 'warn' : 'info'
    log[level](`${fateWithoutBridge(proxy)}, without the session bridge: ${obstacle}`)
  }
  if (preventProxyConnections) {
    log.warn(
      "Without the session bridge the server checks Russet's address in place of each player's, and may " +
        'refuse them all. Set prevent-proxy-connections=false in server.properties',
    )
  }
  return undefined
}

/** Reads a starting server's output for what could not be seen in its options. */
export function watchForOverride(
  { proxy }: IdentityConfig,
  bridge: SessionBridge,
  log: Log,
): (line: string) => void {
  let hasNamedHosts = false
  return (line) => {
    if (line.startsWith('[authlib-injector]') && bridge.failure?.way !== 'refuse') {
      // The bridge's properties would lead the server past the injector, to a service that it never trusted.
      const because = 'the server runs authlib-injector; set proxy.identity to none and start Russet again'
      log.error(`Nobody can join: ${because}`)
      bridge.giveUp('refuse', because)
    }
    if (hasNamedHosts || !ENVIRONMENT_LINE.test(line)) return
    hasNamedHosts = true
    if (line.includes(bridge.url)) return
    const because = 'the server uses another session host than the session bridge'
    log.warn(
      `${fateWithoutBridge(proxy)}: ${because}. Its start script may drop or override JAVA_TOOL_OPTIONS`,
    )
    bridge.giveUp('relay', because)
  }
}

function fateWithoutBridge({ mode }: IdentityConfig['proxy']): string {
  return mode === 'inspect' ? 'Players are refused under proxy.mode: inspect' : 'Players are relayed'
}

function obstacleIn({ hosts, override }: AccountOptions, sessionServer: string): string | undefined {
  if (override) return `the server is started with ${override}, which the bridge cannot work with`
  // The bridge compares a discovery document itself, when the server asks for it.
  const hasOwnHosts = Object.keys(hosts).some((name) => name !== 'discovery')
  if (!hasOwnHosts || urlOn(hosts.session ?? '', '') === urlOn(sessionServer, '')) return undefined
  return 'the server has minecraft.api hosts of its own; set proxy.sessionServer to its session host'
}
