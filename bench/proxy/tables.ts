// Every figure of the proxy benchmark. A new scenario is a row: `russet(name, mode, settings)`.
import { HAPROXY } from '../../test/support/haproxy.js'
import {
  CPU,
  churn,
  cipherPasses,
  copy,
  crowd,
  type Figures,
  type Load,
  replay,
  SLOWEST,
  stall,
} from './loads.ts'
import { DIRECT, HAPROXY_RELAY, MINECRAFT_PROTOCOL, russet, type Subject, withPlugin } from './subjects.ts'
import { bytesIn, ENTITY_PACKETS, PACKETS_PER_ROUND } from './traffic.ts'

export interface Table {
  title: string
  load: Load
  rows: (Subject | { name: string; measure(): Figures })[]
  /** More columns for a row, from the medians. One that needs a row that did not run is left out. */
  compare?(row: string, figure: (row: string, column: string) => number): Figures
}

const ROUNDS = 1500
/** HAProxy would be done with the short stream in a few hundredths of a second. */
const LONG_ROUNDS = 100 * ROUNDS

const INSPECT = russet('inspect, bridge', 'inspect')
const RELAY = russet('relay', 'relay')
const EMPTY_PLUGIN = withPlugin('subscribed to nothing', 'empty.js')
const IDLE_PLUGIN = withPlugin('subscribed to absent packets', 'idle.js')
const READING_PLUGIN = withPlugin('reading every entity packet', 'entity-reader.js', {
  names: ENTITY_PACKETS,
  count: ROUNDS * (PACKETS_PER_ROUND - 1),
})
const CIPHERS = { name: 'two cipher passes', measure: () => cipherPasses(ROUNDS) }
const haproxy = HAPROXY ? [HAPROXY_RELAY] : []

const sizeOf = (rounds: number): string =>
  `${rounds * PACKETS_PER_ROUND} packets, ${(bytesIn(rounds) / 1e6).toFixed(1)} MB`

export const TABLES: Table[] = [
  {
    title: `Replay (${sizeOf(ROUNDS)})`,
    load: replay(ROUNDS),
    rows: [MINECRAFT_PROTOCOL, CIPHERS, INSPECT],
    compare: (row, figure) => ({
      'times less than minecraft-protocol': figure(MINECRAFT_PROTOCOL.name, CPU) / figure(row, CPU),
      'times the cipher passes': figure(row, CPU) / figure(CIPHERS.name, CPU),
    }),
  },
  {
    title: `Plugins (${sizeOf(ROUNDS)})`,
    load: replay(ROUNDS),
    rows: [MINECRAFT_PROTOCOL, EMPTY_PLUGIN, IDLE_PLUGIN, READING_PLUGIN],
    compare: (row, figure) => ({
      'times less than minecraft-protocol': figure(MINECRAFT_PROTOCOL.name, CPU) / figure(row, CPU),
      'times no subscription': figure(row, CPU) / figure(EMPTY_PLUGIN.name, CPU),
    }),
  },
  {
    title: `Copy (${sizeOf(LONG_ROUNDS)})`,
    load: copy(LONG_ROUNDS),
    rows: [...haproxy, RELAY],
    compare: (row, figure) => ({ 'times HAProxy': figure(row, CPU) / figure(HAPROXY_RELAY.name, CPU) }),
  },
  {
    title: 'Crowd (1000 players, 20 packets a second each way)',
    load: crowd(1000, 10),
    rows: [DIRECT, ...haproxy, RELAY, INSPECT],
    compare: (row, figure) => ({ 'added at p99, ms': figure(row, SLOWEST) - figure(DIRECT.name, SLOWEST) }),
  },
  { title: 'Stall (10 s)', load: stall(10), rows: [RELAY, INSPECT] },
  { title: 'Churn (10000 logins)', load: churn(10_000), rows: [RELAY, INSPECT] },
]
