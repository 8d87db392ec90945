import { RussetError } from '../../protocol/errors.ts'
import { AddressRanges, isLoopback, networkOf } from '../addresses/ip.ts'
import type { AddressPolicy, Limits } from '../options.ts'
import { MinuteQuota, Quota } from './quota.ts'

/** How many connections beyond the limits may stay to be told why, from one address and in all. */
const REFUSED_PER_ADDRESS = 8
export const REFUSED_IN_TOTAL = 256

/** Why a client is turned away. The reason is for the log. */
export class Refusal extends RussetError {
  readonly toPlayer: string

  constructor(code: string, reason: string, toPlayer: string) {
    super(code, reason)
    this.toPlayer = toPlayer
  }
}

/** A connection's place. Without `leave` it has none, not even to be told of its refusal. */
export interface Seat {
  refusal?: Refusal
  leave?: () => void
}

/** Decides by address who may connect and log in. */
export class Admission {
  readonly #exempt: AddressRanges
  readonly #policy: AddressPolicy | undefined
  readonly #connections: Quota
  readonly #refused = new Quota(REFUSED_PER_ADDRESS, REFUSED_IN_TOTAL)
  readonly #logins: MinuteQuota

  constructor(limits: Limits, policy: AddressPolicy | undefined) {
    this.#exempt = new AddressRanges(limits.exempt)
    this.#policy = policy
    this.#connections = new Quota(limits.connectionsPerAddress, limits.connections)
    this.#logins = new MinuteQuota(limits.loginsPerAddress, limits.logins)
  }

  seat(address: string): Seat {
    const origin = this.#originOf(address)
    const exceeded = this.#connections.take(origin)
    if (!exceeded) return { leave: () => this.#connections.giveBack(origin) }
    const refusal = overLimit('connections', exceeded)
    return this.#refused.take(origin) ? { refusal } : { refusal, leave: () => this.#refused.giveBack(origin) }
  }

  /** Counts a login, and returns its refusal if there is one. */
  checkLogin(address: string): Refusal | undefined {
    const origin = this.#originOf(address)
    const exceeded = origin === undefined ? undefined : this.#logins.take(origin)
    return exceeded ? overLimit('logins', exceeded) : this.checkBan(address)
  }

  checkBan(address: string): Refusal | undefined {
    const ban = this.#policy?.banOf(address)
    if (!ban) return undefined
    const lines = ['Your IP address is banned from this server.']
    if (ban.reason) lines.push(`Reason: ${ban.reason}`)
    if (ban.expires)
      lines.push(`The ban ends on ${ban.expires.toISOString().slice(0, 16).replace('T', ' ')} UTC.`)
    return new Refusal('banned', `banned-ips.json lists ${ban.address}`, lines.join('\n'))
  }

  /** Undefined for an exempt address. */
  #originOf(address: string): string | undefined {
    return isLoopback(address) || this.#exempt.includes(address) ? undefined : networkOf(address)
  }
}

function overLimit(what: 'connections' | 'logins', exceeded: 'each' | 'total'): Refusal {
  const [key, where] =
    exceeded === 'each' ? [`${what}PerAddress`, 'from your address'] : [what, 'at the moment']
  const toPlayer = `There are too many ${what} ${where}. Try again in a minute.`
  return new Refusal(`too-many-${what}`, `limits.${key} is reached`, toPlayer)
}
