import { RussetError } from '../../../codec/errors.ts'
import type { ApiError, Routes } from '../../contract.ts'
import type { WorldRoutes } from '../../world-contract.ts'
import { texts } from '../texts.ts'
import { session, signOut } from './session.ts'

type AllRoutes = Routes & WorldRoutes
export type Route = keyof AllRoutes
export type Answer<R extends Route> = AllRoutes[R]['response']
export type Body<R extends Route> = AllRoutes[R] extends { request: infer Request } ? [Request] : []

/** Long enough for plugins to reload. */
const TIME_LIMIT = 60_000

export async function call<R extends Route>(route: R, ...[body]: Body<R>): Promise<Answer<R>> {
  const [method, path] = route.split(' ') as [string, string]
  const json = body ? { body: JSON.stringify(body), headers: { 'content-type': 'application/json' } } : {}
  return (await send(path, { method, ...json })).json()
}

/** For what is not JSON. Throws a RussetError unless the answer is a success, and signs out on a wrong token. */
export async function send(
  path: string,
  init: RequestInit = {},
  token = session.value.token,
): Promise<Response> {
  const headers = { ...init.headers, authorization: `Bearer ${token}` }
  const response = await fetch(urlOf(path), {
    signal: AbortSignal.timeout(TIME_LIMIT),
    ...init,
    headers,
  }).catch((cause) => {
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
