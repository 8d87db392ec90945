import type { IncomingMessage } from 'node:http'
import type { HttpBindings } from '@hono/node-server'
import { type Context, Hono } from 'hono'
import { messageOf, UsageError } from '../codec/errors.ts'
import { formatBytes } from '../codec/wording.ts'
import type { Guard } from './guard.ts'
import { pageAt } from './pages.ts'
import { checkInput, describeError, HttpError, parseJson, type Route } from './route.ts'
import type { Sockets } from './sockets.ts'

type Env = { Bindings: HttpBindings }

const MAX_BODY_BYTES = 64 * 1024

/** On every answer. Nothing inline runs, nothing comes from elsewhere, and no other page may frame or read one. */
export const SECURITY_HEADERS = {
  'Content-Security-Policy': [
    "default-src 'none'",
    ...['script', 'style', 'font', 'connect', 'worker', 'manifest'].map((kind) => `${kind}-src 'self'`),
    "img-src 'self' blob: data:",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
  'X-Frame-Options': 'DENY',
  'Cache-Control': 'no-store',
}

const HEADERS_BY_STATUS: Record<number, Record<string, string>> = {
  401: { 'WWW-Authenticate': 'Bearer' },
  413: { Connection: 'close' },
  429: { Connection: 'close', 'Retry-After': '60' },
}

interface AppParts {
  routes: readonly Route[]
  guard: Guard
  sockets: Sockets
  dashboardDir: string
}

export function createApp(parts: AppParts): Hono<Env> {
  const { routes, guard, dashboardDir } = parts
  const app = new Hono<Env>()
  for (const route of routes) app.on(route.method, route.path, (context) => answer(route, context, parts))
  app.use((context, next) => {
    admit(guard, context.env.incoming, { host: true, token: context.req.path.startsWith('/api/') })
    return next()
  })
  // The pages hold no data, and are what asks for the token.
  app.get('*', async (context) => (await pageAt(dashboardDir, context.req.path)) ?? context.notFound())
  app.notFound(({ req: { method, path } }) => {
    const methods = routes.filter((route) => route.path === path).map((route) => route.method)
    if (methods.length === 0) return refusal(new HttpError(404, 'not-found', 'there is no such route'))
    const error = new HttpError(405, 'wrong-method', `expected ${methods.join(' or ')}, not ${method}`)
    return refusal(error, { Allow: methods.join(', ') })
  })
  app.onError((error) => refusal(error))
  return app
}

function admit(guard: Guard, request: IncomingMessage, needs: { host: boolean; token: boolean }): void {
  if (needs.host) guard.checkHost(request)
  guard.checkOrigin(request)
  if (needs.token) guard.checkToken(request)
}

async function answer(
  route: Route,
  { req, env }: Context<Env>,
  { guard, sockets }: AppParts,
): Promise<Response> {
  const { incoming } = env
  admit(guard, incoming, { host: !route.isOpen, token: !route.isOpen })
  if (!route.isOpen) sockets.trust(incoming.socket)
  const isAction = route.method === 'POST'
  const what = `${route.method} ${req.path}`
  try {
    if (isAction && Object.keys(req.query()).length > 0)
      throw new UsageError('bad-input', 'expected the input as a JSON body, not in the URL')
    const given = isAction ? await readBody(incoming, route.maxBodyBytes ?? MAX_BODY_BYTES) : req.query()
    const input = isAction || route.input ? checkInput(route.input, given) : {}
    if (isAction) {
      const text = JSON.stringify(given)
      guard.checkHoldsNoToken(text)
      guard.record(incoming, text === '{}' ? what : `${what} ${text}`)
    }
    const result = await sockets.whileWorking(incoming.socket, () => route.handle(input, req.raw.signal))
    return result instanceof Response ? result : Response.json(result)
  } catch (error) {
    if (describeError(error).status === 500 && !req.raw.signal.aborted)
      guard.record(incoming, `${what} failed: ${error instanceof Error ? error.stack : error}`, 'error')
    else if (isAction) guard.record(incoming, `${what} was refused: ${messageOf(error)}`)
    return refusal(error)
  }
}

async function readBody(request: IncomingMessage, limit: number): Promise<unknown> {
  const tooLarge = new HttpError(413, 'body-too-large', `the body is over ${formatBytes(limit)}`)
  if (Number(request.headers['content-length']) > limit) throw tooLarge
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length
    if (size > limit) throw tooLarge
    chunks.push(chunk)
  }
  return size === 0 ? {} : parseJson(new TextDecoder().decode(Buffer.concat(chunks)))
}

function refusal(cause: unknown, headers: Record<string, string> = {}): Response {
  const { status, error } = describeError(cause)
  return Response.json({ error }, { status, headers: { ...HEADERS_BY_STATUS[status], ...headers } })
}
