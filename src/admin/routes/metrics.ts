import type { Registry } from 'prom-client'
import { type RouteGroup, route } from '../route.ts'
import { playersOf } from './players.ts'
import type { Running } from './running.ts'

/** A name that ends in `_total` is a counter's. With a label, `read` gives a number for each of its values. */
type Series = [name: string, help: string, read: () => number | Record<string, number>, label?: string]

export function metricsRoutes(running: Running): RouteGroup {
  let loading: Promise<Registry> | undefined
  const handle = async (): Promise<Response> => {
    loading ??= createRegistry(seriesOf(running))
    const registry = await loading
    return new Response(await registry.metrics(), { headers: { 'Content-Type': registry.contentType } })
  }
  return { routes: [route({ method: 'GET', path: '/metrics', handle })] }
}

function seriesOf({ wrapper: { tally, parts } }: Running): Series[] {
  const { proxy, cycle, plugins } = parts
  const players = (): Record<string, number> => {
    const counts = { inspected: 0, relayed: 0, held: 0 }
    for (const { isHeld, isInspected } of playersOf(proxy))
      counts[isHeld ? 'held' : isInspected ? 'inspected' : 'relayed']++
    return counts
  }
  const byPlugin = (read: (plugin: (typeof plugins.host.plugins)[number]) => number) => () =>
    Object.fromEntries(plugins.host.plugins.map((plugin) => [plugin.name, read(plugin)]))
  return [
    ['server_up', '1 while the server is running.', () => Number(cycle.phase === 'running')],
    ['players', 'Connected players.', players, 'state'],
    ['traffic_bytes_total', 'Bytes through the public port.', () => proxy.counters.bytes, 'direction'],
    ['refused_logins_total', 'Logins that were turned away.', () => proxy.counters.refusedLogins, 'by'],
    ['restarts_total', 'Stops for a restart, and crashes.', () => tally.restarts, 'reason'],
    [
      'downtime_seconds_total',
      'Time in which the server was meant to run and did not.',
      () => tally.downtime / 1000,
    ],
    ['peeled_bytes_total', 'Bytes that peels have removed.', () => tally.peeled.bytes],
    ['peeled_chunks_total', 'Chunks that peels have removed.', () => tally.peeled.chunks],
    [
      'plugin_seconds_total',
      "Time in a plugin's handlers.",
      byPlugin((it) => it.stopwatch.milliseconds / 1000),
      'plugin',
    ],
    ['plugin_failures_total', "Failures of a plugin's handlers.", byPlugin((it) => it.failures), 'plugin'],
  ]
}

/** At the first scrape, so that a Russet that nobody watches neither loads the library nor runs its timers. */
async function createRegistry(series: Series[]): Promise<Registry> {
  const { Registry, Counter, Gauge, collectDefaultMetrics } = await import('prom-client')
  const registry = new Registry()
  // These include the event loop's delay.
  collectDefaultMetrics({ register: registry })
  for (const [name, help, read, label] of series) {
    const collect = (): void => {
      const value = read()
      metric.reset()
      if (typeof value === 'number') metric.inc(value)
      else for (const [key, each] of Object.entries(value)) metric.inc({ [label!]: key }, each)
    }
    const options = {
      name: `russet_${name}`,
      help,
      labelNames: label ? [label] : [],
      registers: [registry],
      collect,
    }
    const metric = name.endsWith('_total') ? new Counter(options) : new Gauge(options)
  }
  return registry
}
