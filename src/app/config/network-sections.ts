import { z } from 'zod'
import { isRange } from '../../proxy/addresses/ip.ts'
import { DEFAULT_LIMITS, DEFAULT_TIMEOUTS, type Timeouts } from '../../proxy/options.ts'
import * as field from './fields.ts'

const RANGE = 'expected an IP address, or a range such as 10.0.0.0/8'
const ranges = z.array(z.string(RANGE).refine(isRange, RANGE), 'expected a list such as [10.0.0.0/8]')
const count = z.int('expected a whole number from 1 on').min(1, 'expected a whole number from 1 on')
const timeout = (name: keyof Timeouts) => field.timeout.prefault(`${DEFAULT_TIMEOUTS[name] / 1000}s`)

export const network = field.section({
  trustedProxies: ranges
    .prefault([])
    .describe('Addresses or ranges whose connections must start with a PROXY protocol header, v1 or v2.'),
  sendProxyProtocol: field
    .oneOf('auto', 'v1', 'v2', false)
    .prefault('auto')
    .describe('The PROXY protocol header sent to the server. `auto` is `v2` if Paper is set to expect one.'),
  loopbackAliases: field.flag
    .prefault(true)
    .describe("Connect to a local server from one loopback address per player's address, so `ban-ip` works."),
})

export const status = field.section({
  motd: z
    .string('expected a text')
    .max(1024, 'expected at most 1024 characters')
    .optional()
    .describe("The server list's text in place of the server's own, with `&` or `§` codes."),
  icon: field.path.optional().describe("A PNG of 64 by 64 pixels in place of the server's own icon."),
  cache: field.duration
    .refine((ms) => ms <= field.DAY, 'expected a duration of at most 1d')
    .prefault('1s')
    .describe("How long the server's status is reused. `0` asks the server every time."),
})

export const limits = field.section({
  connections: count.prefault(DEFAULT_LIMITS.connections).describe('Open connections in all.'),
  connectionsPerAddress: count
    .prefault(DEFAULT_LIMITS.connectionsPerAddress)
    .describe('Open connections from one IPv4 address or IPv6 /64.'),
  logins: count.prefault(DEFAULT_LIMITS.logins).describe('Logins a minute in all.'),
  loginsPerAddress: count
    .prefault(DEFAULT_LIMITS.loginsPerAddress)
    .describe('Logins a minute from one IPv4 address or IPv6 /64.'),
  exempt: ranges
    .prefault([])
    .describe('Addresses or ranges that, like loopback, count only towards `limits.connections`.'),
  mebibytesPerSecond: count
    .prefault(DEFAULT_LIMITS.mebibytesPerSecond)
    .describe("What an inspected player's packets may inflate to. Seven seconds' worth may come at once."),
  handshakeTimeout: timeout('handshake').describe('For the handshake, and again for a server-list exchange.'),
  loginTimeout: timeout('login').describe('From the handshake to the end of the login.'),
  configurationTimeout: timeout('configuration').describe("For a client's silence during configuration."),
  stallTimeout: timeout('stall').describe('For a client or server that has stopped reading.'),
})
