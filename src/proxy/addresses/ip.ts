import { isIP } from 'node:net'
import ipaddr from 'ipaddr.js'

type Range = [ipaddr.IPv4 | ipaddr.IPv6, number]

/** The one spelling of an IP address: short, lower case, no zone, and IPv4 without `::ffff:`. */
export function plainAddress(text: string): string | undefined {
  const literal = text.replace(/%.*/s, '')
  // ipaddr.js would also take `1`, or an octal `010.0.0.1`.
  return isIP(literal) === 0 ? undefined : ipaddr.process(literal).toString()
}

/** What counts as one origin: an IPv4 address, or the /64 within which an IPv6 host picks its addresses. */
export function networkOf(address: string): string {
  if (!address.includes(':')) return address
  return `${new ipaddr.IPv6([...ipaddr.IPv6.parse(address).parts.slice(0, 4), 0, 0, 0, 0])}/64`
}

export function isLoopback(address: string): boolean {
  return address.startsWith('127.') || address === '::1'
}

/** An address, or a range such as `10.0.0.0/8`. */
export function isRange(text: string): boolean {
  return parseRange(text) !== undefined
}

export class AddressRanges {
  readonly #ranges: Range[]

  constructor(ranges: readonly string[]) {
    this.#ranges = ranges.map(parseRange).filter((range) => range !== undefined)
  }

  includes(address: string): boolean {
    if (this.#ranges.length === 0) return false
    const parsed = ipaddr.parse(address)
    return this.#ranges.some((range) => range[0].kind() === parsed.kind() && parsed.match(range))
  }
}

function parseRange(text: string): Range | undefined {
  const [, literal = '', prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? []
  const address = plainAddress(literal)
  if (address === undefined) return undefined
  const maxBits = address.includes(':') ? 128 : 32
  const bits = Number(prefix ?? maxBits)
  return bits <= maxBits ? [ipaddr.parse(address), bits] : undefined
}
