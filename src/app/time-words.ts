import { plural } from '../codec/wording.ts'

const UNITS = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
  ['second', 1],
] as const

/** A span of milliseconds by its two largest units, such as `1 hour 30 minutes`. */
export function inWords(milliseconds: number): string {
  let seconds = Math.max(1, Math.round(milliseconds / 1000))
  const parts = UNITS.map(([unit, size]) => {
    const count = Math.floor(seconds / size)
    seconds %= size
    return count === 0 ? '' : plural(count, unit)
  })
  const largest = parts.findIndex((part) => part !== '')
  return parts
    .slice(largest, largest + 2)
    .join(' ')
    .trim()
}

/** When a restart comes: as soon after `earliest` as the server is empty, and at `latest` in any case. */
export function describeNextRestart(plan: { earliest: number; latest: number } | undefined): string {
  if (!plan) return 'none planned'
  const { earliest, latest } = plan
  const now = Date.now()
  const deadline = `in ${inWords(latest - now)}`
  if (earliest >= latest) return deadline
  const from = earliest > now ? `in ${inWords(earliest - now)} if` : 'when'
  return `${from} the server is empty, and ${deadline} at the latest`
}
