import { randomBytes } from 'node:crypto'
import { aliasOf, canUseAliases } from '../proxy/addresses/aliases.ts'
import { plainAddress } from '../proxy/addresses/ip.ts'
import type { AddressPolicy, Backend, Ban } from '../proxy/options.ts'
import { BannedIpsFile } from '../server/banned-ips.ts'
import type { Config } from './config/load.ts'
import type { Server } from './cycle-parts.ts'
import type { Log } from './log.ts'
import type { StateFile } from './state-file.ts'

const POLL_INTERVAL = 1000

export interface RealAddressesParts {
  config: Pick<Config, 'server' | 'network'>
  state: StateFile
  log: Log
  proxy(): { addressesOf(name: string): string[]; enforceBans(): void }
}

/** Makes the server's IP bans hit the players they are meant for, though all connections come from Russet. */
export class RealAddresses implements AddressPolicy {
  readonly #parts: RealAddressesParts
  readonly #file: BannedIpsFile
  #bans = new Map<string, Ban>()
  /** What the server takes for a player's address. */
  #serverSees: 'real' | 'alias' | 'russet' = 'real'

  constructor(parts: RealAddressesParts) {
    this.#parts = parts
    this.#file = new BannedIpsFile(parts.config.server.dir, parts.log.warn)
  }

  /** Watches the bans for as long as a server runs. Resolves once players can be passed on to it. */
  async follow(server: Server, { address, forwarding }: Backend): Promise<void> {
    const { config, proxy } = this.#parts
    if (forwarding || address.proxyProtocol) this.#serverSees = 'real'
    else if (config.network.loopbackAliases && (await canUseAliases(address.host))) this.#serverSees = 'alias'
    else this.#serverSees = 'russet'

    const russet = plainAddress(address.host) ?? '127.0.0.1'
    let checked: Map<string, Ban> | undefined
    const poll = (): void => {
      if (this.#currentBans() === checked) return
      checked = this.#bans
      if (this.#serverSees === 'russet' && !config.server.address) this.#liftBanOfAll(russet, server)
      proxy().enforceBans()
    }
    poll()
    const timer = setInterval(poll, POLL_INTERVAL).unref()
    void server.exited.then(() => clearInterval(timer))
  }

  aliasOf(address: string): string | undefined {
    return this.#serverSees === 'alias' ? this.#aliasOf(address) : undefined
  }

  /** A banned alias counts even when aliases are no longer in use. */
  banOf(address: string): Ban | undefined {
    const bans = this.#currentBans()
    if (bans.size === 0) return undefined
    return inForce(bans.get(address)) ?? inForce(bans.get(this.#aliasOf(address)))
  }

  /** A console line as the server must get it to do what the operator meant. Undefined if that is unclear. */
  translate(line: string): string | undefined {
    const [, command, target = '', rest = ''] =
      /^\s*\/?(?:minecraft:)?(ban-ip|pardon-ip)\s+(\S+)(.*)$/i.exec(line) ?? []
    if (command === undefined) return line
    const address = plainAddress(target)
    if (command.toLowerCase() === 'pardon-ip') {
      const ban = address === undefined ? undefined : this.banOf(address)
      return ban ? `pardon-ip ${ban.address}` : line
    }
    if (address !== undefined || this.#serverSees !== 'russet') return line
    // A relayed name is only a claim until the server has checked it.
    const addresses = this.#parts.proxy().addressesOf(target)
    if (addresses.length <= 1) return addresses[0] ? `ban-ip ${addresses[0]}${rest}` : line
    this.#parts.log.warn(`${target} is connected from ${addresses.join(' and ')}. Ban the address you mean`)
    return undefined
  }

  #liftBanOfAll(russet: string, server: Server): void {
    const ban = inForce(this.#bans.get(russet))
    if (!ban) return
    this.#parts.log.warn(
      `The server has banned ${russet}, which is every player's address to it, so Russet lifts that ban. ` +
        "Type ban-ip with the player's name on this console, or ban the address that the log shows for them",
    )
    server.send(`pardon-ip ${russet}`)
  }

  #currentBans(): Map<string, Ban> {
    const bans = this.#file.readIfChanged()
    if (bans) this.#bans = new Map(bans.flatMap((ban) => entryFor(ban)))
    return this.#bans
  }

  #aliasOf(address: string): string {
    const { state } = this.#parts
    return aliasOf(address, () => {
      if (!state.current.aliasKey) state.update({ aliasKey: randomBytes(16).toString('hex') })
      return state.current.aliasKey!
    })
  }
}

function entryFor(ban: Ban): [string, Ban][] {
  const address = plainAddress(ban.address)
  // The spelling is kept for `pardon-ip`, less a zone, which could hold anything.
  return address === undefined ? [] : [[address, { ...ban, address: ban.address.split('%')[0]! }]]
}

function inForce(ban: Ban | undefined): Ban | undefined {
  return ban?.expires && ban.expires.getTime() <= Date.now() ? undefined : ban
}
