// A server on this machine would see every player as 127.0.0.1, and ban them all as one. So Russet connects
// from another loopback address for each real one.
import { createHmac } from 'node:crypto'
import { once } from 'node:events'
import { createServer, isIPv4 } from 'node:net'
import { networkInterfaces } from 'node:os'
import { networkOf } from './ip.ts'

/** From 127.1.0.0 to 127.254.255.255, which leaves 127.0.x.x to players who really are on loopback. */
const ALIASES = 254 * 2 ** 16

/** The key keeps anyone from seeking out an address that shares its alias with another player's. */
export function aliasOf(address: string, key: () => string): string {
  if (address.startsWith('127.0.')) return address
  const index = createHmac('sha256', key()).update(networkOf(address)).digest().readUIntBE(0, 6) % ALIASES
  return `127.${1 + (index >> 16)}.${(index >> 8) & 0xff}.${index & 0xff}`
}

/** Whether a connection to `host` can come from an alias. macOS and the BSDs have only 127.0.0.1. */
export async function canUseAliases(host: string): Promise<boolean> {
  if (host !== 'localhost' && !(isIPv4(host) && isOwn(host))) return false
  const listener = createServer()
  try {
    await once(listener.listen(0, '127.1.2.3'), 'listening')
    return true
  } catch {
    return false
  } finally {
    listener.close()
  }
}

/** The addresses of this machine's network interfaces. */
export function ownAddresses(): string[] {
  return Object.values(networkInterfaces()).flatMap((entries = []) => entries.map(({ address }) => address))
}

function isOwn(host: string): boolean {
  return host.startsWith('127.') || ownAddresses().includes(host)
}
