import { once } from 'node:events'
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { messageOf } from '../../protocol/errors.ts'
import { plainAddress } from '../addresses/ip.ts'
import { DEFAULT_TIMEOUTS, type ProxyLog } from '../options.ts'
import { type Answer, ask, HAS_JOINED_PATH, type Profile, readBody, urlOn } from '../session-server.ts'
import { undashedId } from './account.ts'
import { type AccountHosts, discover, MOJANG_HOSTS } from './account-hosts.ts'

const DISCOVERY_PATH = '/russet/discovery'
/** The server asks as soon as it has read the Encryption Response. */
const VOUCH_LIFETIME_MS = 15_000
/** Less than the five seconds for which the server waits for the bridge. */
const DISCOVERY_TIMEOUT_MS = 3000
const MAX_CONNECTIONS = 4096
/** What the server takes to mean that the authentication servers are down. */
const UNAVAILABLE: Answer = { status: 503, body: Buffer.alloc(0) }

export interface Vouch {
  isTaken: boolean
  withdraw(): void
}

/** A player whom the server is about to authenticate itself. */
export interface RelayedLogin {
  name: string
  /** The player's real address. */
  address: string
  /** Whether this could be what the server takes for the player's address. */
  appearsAs(address: string): boolean
}

/** The session server of one run of the server. It answers for Russet's own logins, and passes on all else. */
export class SessionBridge {
  readonly #hosts: AccountHosts
  readonly #log: ProxyLog
  readonly #listener = createServer((request, response) => void this.#serve(request, response))
  /** By the hash that the server will ask about. */
  readonly #vouches = new Map<string, { profile: Profile; vouch: Vouch }>()
  readonly #relayed = new Set<RelayedLogin>()
  #url = ''
  #hasVouched = false
  #failure: { way: 'relay' | 'refuse'; because: string } | undefined

  /** `hosts` are those that the server would use without the bridge. */
  static async open(hosts: AccountHosts, log: ProxyLog): Promise<SessionBridge> {
    const bridge = new SessionBridge(hosts, log)
    const listener = bridge.#listener
    listener.maxConnections = MAX_CONNECTIONS
    await once(listener.listen(0, '127.0.0.1'), 'listening')
    listener.on('error', (error) => log.error(`The session bridge missed a connection: ${error.message}`))
    bridge.#url = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`
    return bridge
  }

  private constructor(hosts: AccountHosts, log: ProxyLog) {
    this.#hosts = hosts
    this.#log = log
  }

  get url(): string {
    return this.#url
  }

  /** Java's arguments for the server. It wants all of its version's set, and ignores the others. */
  get javaProperties(): string[] {
    const hosts = { ...this.#hosts, session: this.#url, discovery: this.#url + DISCOVERY_PATH }
    return Object.entries(hosts).map(([name, url]) => `-Dminecraft.api.${name}.host=${url}`)
  }

  /** Whether the server has ever taken a vouch, and so is known to use the bridge. */
  get hasVouched(): boolean {
    return this.#hasVouched
  }

  /** What becomes of new players, once the bridge has turned out not to work. */
  get failure(): { way: 'relay' | 'refuse'; because: string } | undefined {
    return this.#failure
  }

  /** A refusal is final. */
  giveUp(way: 'relay' | 'refuse', because: string): void {
    if (this.#failure?.way !== 'refuse') this.#failure = { way, because }
  }

  /** Confirms this login once, if asked soon. */
  vouch(hash: string, profile: Profile): Vouch {
    const withdraw = (): void => {
      clearTimeout(expiry)
      this.#vouches.delete(hash)
    }
    const expiry = setTimeout(withdraw, VOUCH_LIFETIME_MS).unref()
    const vouch = { isTaken: false, withdraw }
    this.#vouches.set(hash, { profile, vouch })
    return vouch
  }

  /** Lets `prevent-proxy-connections` check this player's real address, until the function returned is called. */
  expect(login: RelayedLogin): () => void {
    this.#relayed.add(login)
    return () => this.#relayed.delete(login)
  }

  /** Only once the server has ended: whatever took the port after the bridge could vouch for anyone. */
  close(): void {
    this.#listener.close().closeAllConnections()
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const { status, body } = await this.#answer(request).catch((error) => {
      this.#log.warn(`The session bridge got no usable answer for the server: ${messageOf(error)}`)
      return UNAVAILABLE
    })
    response.writeHead(status, {
      'content-type': 'application/json; charset=utf-8',
      // Older servers take a failure for an outage only if it is known to have no body.
      'content-length': body.length,
      // Java repeats a request if a kept connection fails, and a vouch is good only once.
      connection: 'close',
    })
    response.end(body)
  }

  async #answer(request: IncomingMessage): Promise<Answer> {
    if (this.#failure?.way === 'refuse') return UNAVAILABLE
    // Only the path and the query are kept, so that no request can choose where it is sent.
    const url = new URL(request.url!, this.#url)
    if (url.pathname === DISCOVERY_PATH) return this.#discovery()
    if (url.pathname === HAS_JOINED_PATH) {
      const profile = this.#takeVouch(url.searchParams)
      if (profile) return json({ ...profile, id: undashedId(profile) })
      this.#restoreAddress(url.searchParams)
    }
    const method = request.method!
    const sent = await readBody(request)
    const content = sent.length > 0 && { body: sent, headers: { 'content-type': 'application/json' } }
    const upstream = urlOn(this.#hosts.session, url.pathname + url.search)
    return ask(upstream, DEFAULT_TIMEOUTS.sessionServer, { method, ...content })
  }

  #takeVouch(query: URLSearchParams): Profile | undefined {
    const { profile, vouch } = this.#vouches.get(query.get('serverId') ?? '') ?? {}
    if (!vouch || profile?.name !== query.get('username')) return undefined
    vouch.withdraw()
    vouch.isTaken = true
    this.#hasVouched = true
    return profile
  }

  /** In doubt the server's own idea of the address stays, and the session server refuses the login. */
  #restoreAddress(query: URLSearchParams): void {
    const seen = plainAddress(query.get('ip') ?? '')
    if (seen === undefined) return
    const name = query.get('username')
    const [login, ...others] = [...this.#relayed].filter((it) => it.name === name && it.appearsAs(seen))
    if (!login || others.some(({ address }) => address !== login.address)) return
    this.#relayed.delete(login)
    query.set('ip', login.address)
  }

  async #discovery(): Promise<Answer> {
    const hosts = this.#hosts
    const document = await discover(hosts, DISCOVERY_TIMEOUT_MS)
    const { verify } = document.discovery.session.endpoints
    // Russet must not vouch for one service's accounts to a server that was set up to trust another's.
    if (hosts.discovery === MOJANG_HOSTS.discovery || verify.uri === urlOn(hosts.session, HAS_JOINED_PATH)) {
      verify.uri = this.#url + HAS_JOINED_PATH
    } else {
      this.giveUp('relay', "the server's discovery document names another service than proxy.sessionServer")
    }
    return json(document)
  }
}

function json(value: unknown): Answer {
  return { status: 200, body: Buffer.from(JSON.stringify(value)) }
}
