// What the configuration and the server's own settings make of the public port.
import { readFileSync } from 'node:fs'
import { messageOf, UsageError } from '../codec/errors.ts'
import { ownAddresses } from '../proxy/addresses/aliases.ts'
import { isLoopback } from '../proxy/addresses/ip.ts'
import type { Address, ProxyOptions, ProxyProtocolVersion } from '../proxy/options.ts'
import { QueryRelay } from '../proxy/query-relay.ts'
import { expectsProxyProtocol, readServerSettings } from '../server/settings.ts'
import { formatAddress } from './config/fields.ts'
import type { Config } from './config/load.ts'
import { isLocal } from './identity/forwarding.ts'
import type { Log } from './log.ts'

/** The PNG signature, and the start of a header chunk that says 64 by 64. */
const ICON_START = Buffer.from('89504e470d0a1a0a0000000d494844520000004000000040', 'hex')
/** In Base64 this leaves a sixth of the 32,767 characters that a client accepts as a status. */
const MAX_ICON_BYTES = 20 * 1024

export function publicPortOptions({
  network,
  status,
  limits,
}: Config): Pick<ProxyOptions, 'trustedProxies' | 'status' | 'limits' | 'timeouts'> {
  return {
    trustedProxies: network.trustedProxies,
    status: { ...status, favicon: status.icon === undefined ? undefined : readIcon(status.icon) },
    limits,
    timeouts: {
      handshake: limits.handshakeTimeout,
      login: limits.loginTimeout,
      configuration: limits.configurationTimeout,
      stall: limits.stallTimeout,
    },
  }
}

/** The header for this start of the server. */
export function proxyProtocolFor({ network, server }: Config, log: Log): ProxyProtocolVersion | undefined {
  if (network.sendProxyProtocol !== 'auto') return network.sendProxyProtocol || undefined
  try {
    return !server.address && expectsProxyProtocol(server.dir) ? 'v2' : undefined
  } catch (error) {
    log.warn(messageOf(error))
    return undefined
  }
}

/** If `server-ip` keeps Query on loopback, makes it answer where players connect, until the server has exited. */
export async function relayQuery(
  { dir, args }: Config['server'],
  game: Address,
  exited: Promise<unknown>,
  log: Log,
): Promise<void> {
  const { ip, queryPort: port } = readServerSettings(dir, args)
  if (port === undefined || ip === undefined || !isLocal(ip)) return
  const server = { host: ip.toLowerCase() === 'localhost' ? '127.0.0.1' : ip, port }
  for (const host of hostsBehind(game.host).filter((it) => it !== server.host)) {
    const listen = { host, port }
    try {
      const relay = await QueryRelay.open(listen, server, { host, port: game.port })
      void exited.then(() => relay.close())
      log.info(`Answering Query on ${formatAddress(listen)}`)
    } catch (error) {
      log.warn(`Query cannot be answered on ${formatAddress(listen)}: ${messageOf(error)}`)
    }
  }
}

/** A wildcard cannot be bound while the server holds the port on loopback, so it is spelt out. */
function hostsBehind(host: string): string[] {
  if (host !== '0.0.0.0' && host !== '::') return [host]
  const reachable = ownAddresses().filter((it) => !isLoopback(it) && !it.startsWith('fe80:'))
  return host === '::' ? reachable : reachable.filter((it) => !it.includes(':'))
}

function readIcon(file: string): string {
  const refuse = (reason: string): UsageError =>
    new UsageError('bad-icon', `status.icon ${reason}`, { place: file })
  let png: Buffer
  try {
    png = readFileSync(file)
  } catch (error) {
    throw refuse(`cannot be read: ${messageOf(error)}`)
  }
  if (!png.subarray(0, ICON_START.length).equals(ICON_START)) throw refuse('must be a PNG of 64 by 64 pixels')
  if (png.length > MAX_ICON_BYTES) throw refuse('is over 20 KiB; save it again without metadata')
  return `data:image/png;base64,${png.toString('base64')}`
}
