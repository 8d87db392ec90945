import { RussetError } from '../../../codec/errors.ts'
import type { ApiError, Routes, Status } from '../../contract.ts'
import type { MapRoutes } from '../../map-contract.ts'
import type { WorldRoutes } from '../../world-contract.ts'
import { texts } from '../texts.ts'
import { session, signOut } from './session.ts'

type AllRoutes = Routes & MapRoutes & WorldRoutes
type Route = keyof AllRoutes
export type Input<R extends Route> = AllRoutes[R] extends { request: infer Request } ? Request : never

/** Long enough for plugins to reload. Work on the worlds has none: it takes as long as they are large. */
const TIME_LIMIT = 60_000
const STATUS_TIME_LIMIT = 10_000

export async function call<R extends Route>(
  route: R,
  ...[input]: AllRoutes[R] extends { request: infer Request } ? [Request] : []
): Promise<AllRoutes[R]['response']> {
  const signal = /\/api\/(map|world)\//.test(route) ? null : AbortSignal.timeout(TIME_LIMIT)
  return (await fetchRoute(route, (input ?? {}) as Input<R>, signal)).json()
}

/** For answers that are not JSON, and requests that may be called off. */
export function fetchRoute<R extends Route>(route: R, input: Input<R>, signal: AbortSignal | null) {
  const [method, path] = route.split(' ') as [string, string]
  const headers = { 'content-type': 'application/json' }
  if (method === 'POST') return send(path, { method, headers, body: JSON.stringify(input), signal })
  return send(`${path}?${queryOf(input as object)}`, { signal })
}

/** Also tells whether a token is the right one. */
export async function statusWith(token: string): Promise<Status> {
  return (await send('/api/status', { signal: AbortSignal.timeout(STATUS_TIME_LIMIT) }, token)).json()
}

function queryOf(input: object): URLSearchParams {
  return new URLSearchParams(Object.entries(input).map(([name, value]) => [name, String(value)]))
}

/** Throws a RussetError unless the answer is a success, and signs out on a wrong token. */
async function send(path: string, init: RequestInit, token = session.value.token): Promise<Response> {
  const headers = { ...init.headers, authorization: `Bearer ${token}` }
  const response = await fetch(urlOf(path), { ...init, headers }).catch((cause) => {
    throw new RussetError('unreachable', texts.unreachable, { cause })
  })
  if (response.ok) return response
  // A reverse proxy answers with a page of its own.
  const { error }: Partial<ApiError> = await response.json().catch(() => ({}))
  const isRefused = response.status === 401 || error?.code === 'too-many-tries'
  if (isRefused && token === session.value.token) signOut({ wasRefused: true })
  if (response.status === 401) throw new RussetError('wrong-token', texts.signIn.refused)
  throw new RussetError(error?.code ?? 'bad-answer', error?.message ?? texts.badAnswer(response.status))
}

/** Relative to the page, which a reverse proxy may serve from a folder. */
export function urlOf(path: string): URL {
  return new URL(`.${path}`, location.href)
}
