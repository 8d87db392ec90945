// Unlike `call`, these set no time limit: a scan takes as long as the world is large.
import type { MapRoutes } from '../../map-contract.ts'
import { send } from '../client/api.ts'

export type MapRoute = keyof MapRoutes
export type Input<R extends MapRoute> = MapRoutes[R] extends { request: infer Request } ? Request : object

export function fetchRoute<R extends MapRoute>(route: R, input: Input<R>, signal: AbortSignal | null = null) {
  const [method, path] = route.split(' ') as [string, string]
  const headers = { 'content-type': 'application/json' }
  if (method !== 'GET') return send(path, { method, headers, body: JSON.stringify(input), signal })
  const query = Object.entries(input as object).map(([name, value]) => [name, String(value)])
  return send(`${path}?${new URLSearchParams(query)}`, { signal })
}

export async function request<R extends MapRoute>(
  route: R,
  input: Input<R>,
): Promise<MapRoutes[R]['response']> {
  return (await fetchRoute(route, input)).json()
}
