// Times as the reader's browser writes them, and lengths of time in the language of the texts.
import { LANGUAGE } from './texts.ts'

const UNITS = [
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
  ['second', 1000],
] as const

const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })
const DAY = new Intl.DateTimeFormat(undefined, { month: 'short', day: 'numeric' })
const CLOCK = new Intl.DateTimeFormat(undefined, { timeStyle: 'medium', hourCycle: 'h23' })

export const formatMoment = (time: string | number) => MOMENT.format(new Date(time))
export const formatDay = (time: string | number) => DAY.format(new Date(time))
export const formatClock = (time: string | number) => CLOCK.format(new Date(time))

/** In its two largest units, such as `3h 20m`. */
export function formatSpan(milliseconds: number): string {
  const largest = UNITS.findIndex(([, length]) => milliseconds >= length)
  let rest = Math.max(milliseconds, 0)
  const parts = UNITS.slice(largest)
    .slice(0, 2)
    .flatMap(([unit, length], index) => {
      const amount = Math.floor(rest / length)
      rest %= length
      return amount > 0 || index === 0 ? inUnit(amount, unit) : []
    })
  return parts.join(' ')
}

/** Precise enough for the time that code takes. */
export function formatMilliseconds(milliseconds: number): string {
  if (milliseconds >= 60_000) return formatSpan(milliseconds)
  return milliseconds < 1000 ? inUnit(milliseconds, 'millisecond') : inUnit(milliseconds / 1000, 'second')
}

function inUnit(amount: number, unit: string): string {
  return amount.toLocaleString(LANGUAGE, {
    style: 'unit',
    unit,
    unitDisplay: 'narrow',
    maximumFractionDigits: 1,
  })
}
