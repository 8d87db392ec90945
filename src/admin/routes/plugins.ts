import type { LoadedPlugin } from '../../plugin/host/loaded-plugin.ts'
import type { PluginInfo } from '../contract.ts'
import { type RouteGroup, route } from '../route.ts'
import { perform, type Running } from './running.ts'

export function pluginRoutes(running: Running): RouteGroup {
  const { host } = running.wrapper.parts.plugins
  return {
    routes: [
      route({ method: 'GET', path: '/api/plugins', handle: () => ({ plugins: host.plugins.map(infoOf) }) }),
      route({
        method: 'POST',
        path: '/api/plugins/reload',
        handle: () => perform(running, 'plugins reload'),
      }),
    ],
  }
}

function infoOf({ name, state, failures, errors, stopwatch, loadedAt }: LoadedPlugin): PluginInfo {
  return {
    name,
    state,
    failures,
    errors: errors.map(({ time, message }) => ({ time: time.toISOString(), message })),
    timeMs: stopwatch.milliseconds,
    loadedAt: loadedAt.toISOString(),
  }
}
