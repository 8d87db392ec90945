import { createRequire } from 'node:module'
import { formatAddress } from '../../app/config/fields.ts'
import type { ServerMessage, ServerStatus, Status, ViewerStatus } from '../contract.ts'
import { type RouteGroup, route, topic } from '../route.ts'
import { playersOf } from './players.ts'
import type { Running } from './running.ts'

const { version } = createRequire(import.meta.url)('../../../package.json')
const LOOK_INTERVAL = 200
/** The last that a `Date` can hold. */
const END_OF_TIME = 8.64e15

export function statusRoutes(read: () => Status): RouteGroup {
  const changes = topic({
    name: 'status',
    subscribe(_, subscriber) {
      let last: string | undefined
      const look = (): void => {
        const status = read()
        const text = JSON.stringify(status)
        if (text !== last) subscriber.send<ServerMessage>({ type: 'status', status })
        last = text
      }
      look()
      const timer = setInterval(() => subscriber.isBehind || look(), LOOK_INTERVAL)
      return () => clearInterval(timer)
    },
  })
  return { routes: [route({ method: 'GET', path: '/api/status', handle: read })], topics: [changes] }
}

export function viewerStatus(): ViewerStatus {
  return { mode: 'viewer', version }
}

export function serverStatus({ wrapper, config }: Running): ServerStatus {
  const { cycle, timer, proxy } = wrapper.parts
  const next = timer?.next
  const timeOf = (ms: number): string => new Date(Math.min(ms, END_OF_TIME)).toISOString()
  return {
    mode: 'server',
    version,
    startedAt: wrapper.tally.startedAt.toISOString(),
    listen: formatAddress(wrapper.listen),
    isWrapped: config.server.address === undefined,
    phase: cycle.phase,
    phaseSince: wrapper.tally.phaseSince.toISOString(),
    goal: cycle.goal,
    percent: cycle.percent ?? null,
    players: playersOf(proxy),
    nextRestart: next ? { earliest: timeOf(next.earliest), latest: timeOf(next.latest) } : null,
  }
}
