import { parseDuration } from '../../codec/duration.ts'
import { UsageError } from '../../codec/errors.ts'

const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
)
const DATES = [
  /(?<year>\d{4})[-/.](?<month>\d\d?)[-/.](?<day>\d\d?)/,
  /(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})/,
  /(?<day>\d\d?)(?:st|nd|rd|th)?[ -](?<month>[a-z]{3,9})\.?,?[ -](?<year>\d{4})/,
  /(?<month>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})/,
]
/** With dashes too, as MCA Selector once documented it. */
const TIME =
  /(?<hour>\d\d?)(?:(?<mark>[:-])(?<minute>\d\d)(?:\k<mark>(?<second>\d\d)(?:\.\d+)?)?)? ?(?<half>am|pm)? ?(?<zone>z|utc|[+-]\d\d:?\d\d)?/
const MOMENTS = DATES.map((date) => new RegExp(`^${date.source}(?:(?:t|,? )${TIME.source})?$`))
/** A year or a date without its dashes, which as seconds would be in 1970. */
const DATE_AS_NUMBER = /^20\d\d([01]\d[0-3]\d)?$/

/** Seconds since 1970, from that number, a date in local time unless it names a zone, or such as `3 days ago`. */
export function parseTimestamp(text: string): number {
  const plain = text.normalize('NFKC').trim().toLowerCase().replace(/\s+/g, ' ')
  if (/^\d{1,10}$/.test(plain) && !DATE_AS_NUMBER.test(plain)) return Number(plain)
  if (plain.endsWith(' ago')) return Math.floor((Date.now() - parseDuration(plain.slice(0, -4))) / 1000)
  const fields = MOMENTS.map((form) => form.exec(plain)?.groups).find((groups) => groups)
  const milliseconds = fields && momentOf(fields)
  if (milliseconds !== undefined) return milliseconds / 1000
  const reason = `expected a date with the year first such as 2026-03-14 or 2026-03-14 18:30, a time such as 30 days ago, or seconds since 1970, not ${JSON.stringify(text.slice(0, 80))}`
  throw new UsageError('bad-timestamp', reason)
}

/** Undefined for a day or a time that does not exist. */
function momentOf(fields: Record<string, string | undefined>): number | undefined {
  const { month: named = '', half, zone } = fields
  const number = (name: string) => Number(fields[name] ?? 0)
  const month = /\d/.test(named) ? Number(named) - 1 : MONTHS.findIndex((name) => name.startsWith(named))
  const hour = half ? (number('hour') % 12) + (half === 'pm' ? 12 : 0) : number('hour')
  const parts = [number('year'), month, number('day'), hour, number('minute'), number('second')] as const
  const isTime = number('hour') <= (half ? 12 : 23) && number('minute') < 60 && number('second') < 60
  if (!isTime || new Date(Date.UTC(...parts)).getUTCMonth() !== month) return undefined
  if (zone === undefined) return new Date(...parts).getTime()
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):?(\d\d)/.exec(zone) ?? []
  return Date.UTC(...parts) - (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000
}
