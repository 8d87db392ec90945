import { createHash, timingSafeEqual } from 'node:crypto'
import type { IncomingMessage } from 'node:http'
import { isIP } from 'node:net'
import type { Log } from '../app/log.ts'
import { printable } from '../codec/wording.ts'
import { networkOf, plainAddress } from '../proxy/addresses/ip.ts'
import { OffenceLog } from '../proxy/limits/offence-log.ts'
import { MinuteQuota } from '../proxy/limits/quota.ts'
import { HttpError } from './route.ts'

export interface GuardOptions {
  token: string
  /** The names by which the server is reached, each with a port if browsers give one. */
  hosts: readonly string[]
  isTls: boolean
  reverseProxy: boolean
  log: Log
}

const FAILURES_PER_ADDRESS = 10
const FAILURES_IN_TOTAL = 1000
const MAX_LOGGED_LENGTH = 5000

/** Decides who gets an answer, for HTTP and the WebSocket alike, and logs what they do. The checks throw. */
export class Guard {
  readonly #options: GuardOptions
  readonly #digest: Buffer
  readonly #names: Set<string | undefined>
  readonly #failures = new MinuteQuota(FAILURES_PER_ADDRESS, FAILURES_IN_TOTAL)
  readonly #offences: OffenceLog

  constructor(options: GuardOptions) {
    this.#options = options
    this.#digest = digestOf(options.token)
    this.#names = new Set(['localhost', ...options.hosts].map((host) => urlOf('http:', host)?.hostname))
    this.#offences = new OffenceLog(options.log)
  }

  /** A page elsewhere can point its own name at this port (DNS rebinding). It cannot do that with an address. */
  checkHost(request: IncomingMessage): void {
    const { host = '' } = request.headers
    const name = urlOf('http:', host)?.hostname
    if (name !== undefined && (this.#names.has(name) || isIP(name.replace(/^\[|\]$/g, '')))) return
    this.#refuse(request, 403, 'foreign-host', `the host ${quote(host)} is not in admin.hosts`)
  }

  /** Programs send no origin. A browser's must be this server's own, down to the port. */
  checkOrigin(request: IncomingMessage): void {
    const { origin, host = '' } = request.headers
    if (origin === undefined) return
    const { isTls, reverseProxy, hosts } = this.#options
    const own = [urlOf(isTls ? 'https:' : 'http:', host)]
    // Some proxies pass the browser's Host on, and others put this server's address there.
    if (reverseProxy) own.push(...[host, ...hosts].map((name) => urlOf('https:', name)))
    if (own.some((url) => url?.origin === origin)) return
    this.#refuse(request, 403, 'foreign-origin', `the origin ${quote(origin)} is not this server's`)
  }

  /** The right token passes whatever has failed before: on loopback or behind a proxy, all share one address. */
  checkToken(request: IncomingMessage, offered = bearerOf(request)): void {
    if (offered !== undefined && timingSafeEqual(digestOf(offered), this.#digest)) return
    if (offered === undefined)
      throw new HttpError(401, 'no-token', 'send the admin token as "Authorization: Bearer TOKEN"')
    if (this.#failures.take(networkOf(this.#addressOf(request))))
      this.#refuse(request, 429, 'too-many-tries', 'too many wrong tokens; try again in a minute')
    this.#refuse(request, 401, 'wrong-token', 'the token is wrong')
  }

  /** A token pasted into the wrong field would end up in the server's own log, or in chat. */
  checkHoldsNoToken(text: string): void {
    if (text.includes(this.#options.token))
      throw new HttpError(400, 'token-in-input', 'the input holds the admin token, and was not acted on')
  }

  record(request: IncomingMessage, action: string, level: keyof Log = 'info'): void {
    this.#options.log[level](this.#forLog(`Admin at ${this.#addressOf(request)}: ${action}`))
  }

  #refuse(request: IncomingMessage, status: number, code: string, reason: string): never {
    const address = this.#addressOf(request)
    this.#offences.write('warn', address, this.#forLog(`The admin API refused ${address}: ${reason}`))
    throw new HttpError(status, code, reason)
  }

  /** Only the last entry of the header is the proxy's own word. */
  #addressOf({ socket, headers }: IncomingMessage): string {
    const forwarded = this.#options.reverseProxy ? String(headers['x-forwarded-for']).split(',').at(-1)! : ''
    return plainAddress(forwarded.trim()) ?? plainAddress(socket.remoteAddress ?? '') ?? 'an unknown address'
  }

  #forLog(line: string): string {
    return printable(line.replaceAll(this.#options.token, '[token]').slice(0, MAX_LOGGED_LENGTH))
  }
}

function bearerOf({ headers }: IncomingMessage): string | undefined {
  return /^Bearer +(\S+)$/i.exec(headers.authorization ?? '')?.[1]
}

/** Digests have one length, so comparing them tells nothing of the token's either. */
function digestOf(token: string): Buffer {
  return createHash('sha256').update(token).digest()
}

function urlOf(scheme: string, host: string): URL | undefined {
  const url = `${scheme}//${host}`
  return /^[\w.:[\]-]+$/.test(host) && URL.canParse(url) ? new URL(url) : undefined
}

function quote(header: string): string {
  return header.length > 300 ? 'that was sent' : JSON.stringify(header)
}
