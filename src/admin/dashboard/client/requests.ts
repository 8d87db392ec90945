// Unlike `call`, these set no time limit: a scan takes as long as the world is large.
import type { MapRoutes } from '../../map-contract.ts'
import type { WorldRoutes } from '../../world-contract.ts'
import { send } from './api.ts'

type Routes = MapRoutes & WorldRoutes
type Route = keyof Routes
export type Input<R extends Route> = Routes[R] extends { request: infer Request } ? Request : object

export function fetchRoute<R extends Route>(route: R, input: Input<R>, signal: AbortSignal | null = null) {
  const [method, path] = route.split(' ') as [string, string]
  const headers = { 'content-type': 'application/json' }
  if (method !== 'GET') return send(path, { method, headers, body: JSON.stringify(input), signal })
  const query = Object.entries(input as object).map(([name, value]) => [name, String(value)])
  return send(`${path}?${new URLSearchParams(query)}`, { signal })
}

export async function request<R extends Route>(route: R, input: Input<R>): Promise<Routes[R]['response']> {
  return (await fetchRoute(route, input)).json()
}
