import { useEffect, useState } from 'preact/hooks'
import { formatMoment, formatSpan } from '../format.ts'

interface Props {
  time: string
  /** Puts the length of time into a phrase. */
  wording?: (span: string) => string
  /** Counts down to `time`, and not up from it. */
  isAhead?: boolean
}

/** How far a moment is from now, kept up to date. */
export function TimeSpan({ time, wording = (span) => span, isAhead }: Props) {
  const [, setNow] = useState(0)
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000)
    return () => clearInterval(timer)
  }, [])
  const passed = Date.now() - Date.parse(time)
  return (
    <time dateTime={time} title={formatMoment(time)}>
      {wording(formatSpan(isAhead ? -passed : passed))}
    </time>
  )
}
