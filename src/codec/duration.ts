import { UsageError } from './errors.ts'

const MILLISECONDS_PER_TICK = 50

const SECOND = 1000
const DAY = 86_400 * SECOND
const UNITS: [names: string[], milliseconds: number][] = [
  [['ms'], 1],
  [['t', 'tick', 'ticks'], MILLISECONDS_PER_TICK],
  [['s', 'sec', 'secs', 'second', 'seconds'], SECOND],
  [['m', 'min', 'mins', 'minute', 'minutes'], 60 * SECOND],
  [['h', 'hr', 'hrs', 'hour', 'hours'], 3600 * SECOND],
  [['d', 'day', 'days'], DAY],
  [['w', 'week', 'weeks'], 7 * DAY],
  [['month', 'months'], 30 * DAY],
  [['y', 'year', 'years'], 365 * DAY],
]
const PART = /\s*(\d+(?:\.\d+)?)\s*([a-z]+)/gy

/** Milliseconds in a text such as `90s`, `1h30m` or `2 days`. Only zero needs no unit. */
export function parseDuration(text: string): number {
  const plain = text.normalize('NFKC').trim().toLowerCase()
  if (plain === '0') return 0
  const parts = [...plain.matchAll(PART)]
  const total = parts.reduce((sum, [, amount, unit]) => sum + Number(amount) * millisecondsIn(unit!), 0)
  const isWhole = parts.length > 0 && parts.map(([part]) => part).join('') === plain
  if (!isWhole || !Number.isSafeInteger(Math.round(total))) {
    throw new UsageError(
      'bad-duration',
      `expected a duration such as 30s, 5m, 2h or 7d, not ${JSON.stringify(text)}`,
    )
  }
  return Math.round(total)
}

/** Game ticks in a whole number or in a duration. A part of a tick is dropped. */
export function parseTicks(text: string): number {
  if (/^\s*\d{1,15}\s*$/.test(text)) return Number(text)
  try {
    return Math.floor(parseDuration(text) / MILLISECONDS_PER_TICK)
  } catch {
    throw new UsageError(
      'bad-duration',
      `expected a number of ticks or a duration such as 5s or 2m, not ${JSON.stringify(text)}`,
    )
  }
}

function millisecondsIn(unit: string): number {
  return UNITS.find(([names]) => names.includes(unit))?.[1] ?? Number.NaN
}
