// The kinds of value that keys can have. Each says what it expected; the loader adds what it found.
import { isIPv6 } from 'node:net'
import { Cron } from 'croner'
import { z } from 'zod'
import { parseDuration, parseTicks } from '../../codec/duration.ts'
import type { Address } from '../../proxy/options.ts'
import { DEFAULT_PORT } from '../../server/settings.ts'

export const DAY = 86_400_000
const ADMIN_PORT = 25580
const ADMIN_ADDRESS = `off, or host:port such as 127.0.0.1:${ADMIN_PORT}`

export const flag = z.boolean('expected true or false')
export const path = z.string('expected a path').regex(/^[^\0]+$/, 'expected a path')
// Not a number: YAML would drop its leading zeros and round it.
export const secret = z.string('must be text; put it in quotes').regex(/\S/, 'must not be blank')
export const url = z.url({
  protocol: /^https?$/,
  error: 'expected a URL that starts with https:// or http://',
})
export const duration = parsed('a duration such as 30s, 5m, 2h or 7d', parseDuration)
export const timeout = duration.refine(
  (time) => time > 0 && time <= DAY,
  'expected a duration above 0 and at most 1d',
)
export const ticks = parsed('a number of ticks, or a duration such as 5s', parseTicks)
export const port = parsed('auto, or a port from 1 to 65535', (text) =>
  text === 'auto' ? ('auto' as const) : parsePort(text, 1),
)
export const listenAddress = parsed('host:port, such as 0.0.0.0:25565', (text) =>
  parseAddress(text.replace(/^:?(?=\d+$)/, '0.0.0.0:'), 0),
)
/** A port alone is on loopback here, where for players it is on every interface. */
export const adminAddress = z.union(
  [
    z.literal(false).transform(() => 'off' as const),
    parsed(ADMIN_ADDRESS, (text) =>
      text === 'off' ? text : parseAddress(text.replace(/^:?(?=\d+$)/, '127.0.0.1:'), 0, ADMIN_PORT),
    ),
  ],
  `expected ${ADMIN_ADDRESS}`,
)
export const remoteAddress = parsed('host:port, such as 10.0.0.2:25565', (text) => parseAddress(text, 1))
export const schedule = parsed('a cron schedule that will come round, such as "0 4 * * *"', (text) =>
  // Croner would take a date as well, which is no schedule.
  !text.includes(':') && new Cron(text).nextRun() ? text : undefined,
)
export const timeZone = parsed(
  'a time zone such as Europe/Berlin or UTC',
  (text) => new Intl.DateTimeFormat('en', { timeZone: text.trim() }).resolvedOptions().timeZone,
)
export const words = z.array(
  parsed('one argument', (text) => text),
  'expected a list such as [first, second]',
)
export const command = words.min(1, 'expected a program and its arguments, such as [./run.sh]')

export function oneOf<const T extends readonly (string | boolean)[]>(...values: T): z.ZodLiteral<T[number]> {
  return z.literal(values, `expected ${values.slice(0, -1).join(', ')} or ${values.at(-1)}`)
}

/** A group of keys, which may be left out as a whole. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodPrefault<z.ZodObject<Shape, z.core.$strict>> {
  const keys = z.strictObject(
    shape,
    `expected keys such as "${Object.keys(shape)[0]}:" on lines of their own`,
  )
  return keys.prefault({} as z.input<typeof keys>)
}

export function formatAddress({ host, port }: Address): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`
}

/** A text or number that `parse` turns into a value. It refuses one by throwing or by returning undefined. */
function parsed<T>(expected: string, parse: (text: string) => T | undefined): z.ZodType<T, string | number> {
  const message = `expected ${expected}`
  return z.union([z.string(), z.number()], message).transform((input, context) => {
    try {
      const value = parse(String(input))
      if (value !== undefined) return value
    } catch {
      // Reported below.
    }
    context.issues.push({ code: 'custom', message, input })
    return z.NEVER
  })
}

function parseAddress(text: string, lowestPort: number, defaultPort = DEFAULT_PORT): Address | undefined {
  const [, ipv6, name, digits] = /^(?:\[(.+)\]|(?!\d+$)([\w.-]+))(?::(\d+))?$/.exec(text.trim()) ?? []
  const host = ipv6 !== undefined && isIPv6(ipv6) ? ipv6 : name
  const port = digits === undefined ? defaultPort : parsePort(digits, lowestPort)
  return host === undefined || port === undefined ? undefined : { host, port }
}

function parsePort(text: string, lowest: number): number | undefined {
  const port = Number(text)
  return /^\d+$/.test(text) && port >= lowest && port <= 0xffff ? port : undefined
}
