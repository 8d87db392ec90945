import { z } from 'zod'
import * as field from '../../app/config/fields.ts'
import { type Route, type RouteGroup, route } from '../route.ts'
import { perform, type Running } from './running.ts'

const duration = z.string().refine((text) => field.duration.safeParse(text).success, {
  error: 'expected a duration such as 30s, 5m or 2h',
})

export function cycleRoutes(running: Running): RouteGroup {
  const action = (path: string, command: string): Route =>
    route({ method: 'POST', path, handle: () => perform(running, command) })
  return {
    routes: [
      route({
        method: 'POST',
        path: '/api/restart',
        input: z.strictObject({ in: duration.optional() }),
        handle: (input) => perform(running, input.in === undefined ? 'restart now' : 'restart in', input.in),
      }),
      route({
        method: 'POST',
        path: '/api/restart/postpone',
        input: z.strictObject({ by: duration }),
        handle: ({ by }) => perform(running, 'restart postpone', by),
      }),
      action('/api/restart/cancel', 'restart cancel'),
      action('/api/server/start', 'server start'),
      action('/api/server/stop', 'server stop'),
      route({
        method: 'GET',
        path: '/readyz',
        isOpen: true,
        handle: () =>
          running.wrapper.parts.cycle.phase === 'running'
            ? new Response('ready\n')
            : new Response('not ready\n', { status: 503 }),
      }),
    ],
  }
}
