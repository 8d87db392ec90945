import { z } from 'zod'
import { isOwn, isStop } from '../../app/console.ts'
import { RussetError } from '../../codec/errors.ts'
import type { Done, ServerMessage } from '../contract.ts'
import { type RouteGroup, route, topic } from '../route.ts'
import { perform, type Running } from './running.ts'

const LOOK_INTERVAL = 50
/** The most that a command block holds. */
const MAX_COMMAND_LENGTH = 32_500
/** Java's consoles also end a line at some of the rarer ones. */
const oneLine = z.string().regex(/^[^\p{Cc}\p{Zl}\p{Zp}]*$/u, 'expected one line, with no control characters')

export function consoleRoutes(running: Running): RouteGroup {
  const { config, wrapper, backlog } = running
  const input = route({
    method: 'POST',
    path: '/api/console',
    input: z.strictObject({ line: oneLine.max(MAX_COMMAND_LENGTH).regex(/\S/, 'expected a command') }),
    handle({ line }): Done | Promise<Done> {
      backlog.add('input', 'info', line)
      // Whoever stops the server from afar must be able to start it again.
      if (isStop(line)) return perform(running, 'server stop')
      if (config.server.address && !isOwn(line))
        throw new RussetError(
          'not-sent',
          'a server that is run elsewhere has no console here; only "russet …" works',
        )
      if (wrapper.type(line)) return { message: 'Sent' }
      throw new RussetError('not-sent', `the line was not sent (status: ${wrapper.parts.cycle.phase})`)
    },
  })
  const output = topic({
    name: 'console',
    subscribe(_, subscriber) {
      let lastId = 0
      const send = (isBacklog: boolean): void => {
        const lines = backlog.after(lastId)
        lastId = lines.at(-1)?.id ?? lastId
        if (isBacklog || lines.length > 0)
          subscriber.send<ServerMessage>({ type: 'console', lines, isBacklog })
      }
      send(true)
      // The backlog is the only queue: whoever cannot keep up with a flood sees a gap in the ids.
      const timer = setInterval(() => subscriber.isBehind || send(false), LOOK_INTERVAL)
      return () => clearInterval(timer)
    },
  })
  const past = route({ method: 'GET', path: '/api/console', handle: () => ({ lines: backlog.after(0) }) })
  return { routes: [past, input], topics: [output] }
}
