import { lookup } from 'node:dns/promises'
import { once } from 'node:events'
import { createServer, type RequestListener, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { fileURLToPath } from 'node:url'
import { getRequestListener } from '@hono/node-server'
import { formatAddress } from '../app/config/fields.ts'
import type { Log } from '../app/log.ts'
import { messageOf, RussetError } from '../codec/errors.ts'
import { isLoopback, plainAddress } from '../proxy/addresses/ip.ts'
import type { Address } from '../proxy/options.ts'
import type { Credentials } from './certificate.ts'
import { Guard } from './guard.ts'
import { createApp, SECURITY_HEADERS } from './http-app.ts'
import { type RouteGroup, route } from './route.ts'
import { Sockets } from './sockets.ts'
import { acceptWebSockets, WebSocketAwareRequest } from './web-socket.ts'

export interface AdminOptions {
  listen: Address
  token: string
  groups: readonly RouteGroup[]
  log: Log
  hosts?: readonly string[]
  /** The paths of the operator's own. */
  certificate?: string | undefined
  key?: string | undefined
  reverseProxy?: boolean
  /** Where a self-signed certificate is kept. Without one, each run makes its own. */
  stateDir?: string
  dashboardDir?: string
  /** Milliseconds that a client gets for a request's headers, and for which it may be idle. */
  patience?: number
}

export interface AdminServer {
  /** Where this machine reaches it. */
  readonly address: Address
  readonly url: string
  /** Holds the token, so it is for a terminal and never for a log. */
  readonly signInLink: string
  /** SHA-256 of the certificate, if there is TLS. */
  readonly fingerprint: string | undefined
  close(): Promise<void>
}

const DASHBOARD_DIR = fileURLToPath(new URL('../../dist/dashboard', import.meta.url))
const PATIENCE = 15_000
const LOOPBACK_OF: Record<string, string> = { '0.0.0.0': '127.0.0.1', '::': '::1' }

export const HEALTH = route({
  method: 'GET',
  path: '/healthz',
  isOpen: true,
  handle: () => new Response('ok\n'),
})

/** Serves the dashboard and the groups' routes and topics, behind every guard. It knows no game server. */
export async function startAdminServer(options: AdminOptions): Promise<AdminServer> {
  const { listen, token, groups, log, reverseProxy = false, patience = PATIENCE } = options
  const hosts = [listen.host, ...(options.hosts ?? [])]
  // What a name stands for decides about TLS, not how it sounds.
  const host = plainAddress(listen.host) ?? (await lookup(listen.host)).address
  const isTls = options.certificate !== undefined || !(isLoopback(host) || reverseProxy)
  const credentials = isTls
    ? await (await import('./certificate.ts')).credentialsFor({ ...options, hosts })
    : undefined

  const guard = new Guard({ token, hosts, isTls, reverseProxy, log })
  const sockets = new Sockets(patience)
  const routes = [HEALTH, ...groups.flatMap((group) => group.routes)]
  const app = createApp({ routes, guard, sockets, dashboardDir: options.dashboardDir ?? DASHBOARD_DIR })
  // Plugins share this process, and must find the globals as Node made them.
  // The host name is for HAProxy's health check, which sends none; the guard reads the real header.
  const answer = getRequestListener(app.fetch, { overrideGlobalObjects: false, hostname: 'localhost' })
  const server = await createWebServer(credentials, patience, (request, response) => {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.setHeader(name, value)
    void answer(request, response)
  })
  const topics = groups.flatMap((group) => group.topics ?? [])
  server.on('connection', (socket) => sockets.add(socket))
  server.on('upgrade', acceptWebSockets({ topics, guard, sockets, patience }))
  try {
    await once(server.listen({ host, port: listen.port }), 'listening')
  } catch (cause) {
    const reason = `cannot listen on ${formatAddress(listen)}: ${messageOf(cause)}`
    throw new RussetError('cannot-listen', reason, { cause })
  }
  server.on('error', (error) => log.error(`The admin API could not accept a connection: ${error.message}`))

  const address = { host: LOOPBACK_OF[host] ?? host, port: (server.address() as AddressInfo).port }
  const url = `${isTls ? 'https' : 'http'}://${formatAddress(address)}`
  return {
    address,
    url,
    signInLink: `${url}/#token=${token}`,
    fingerprint: credentials?.fingerprint,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve())
        sockets.destroyAll()
      }),
  }
}

async function createWebServer(
  credentials: Credentials | undefined,
  patience: number,
  listener: RequestListener,
): Promise<Server> {
  const settings = {
    IncomingMessage: WebSocketAwareRequest,
    headersTimeout: patience,
    requestTimeout: 4 * patience,
    connectionsCheckingInterval: Math.ceil(patience / 5),
  }
  if (!credentials) return createServer(settings, listener).setTimeout(patience)
  const { cert, key } = credentials
  const https = await import('node:https')
  return https
    .createServer({ ...settings, cert, key, handshakeTimeout: patience }, listener)
    .setTimeout(patience)
}
