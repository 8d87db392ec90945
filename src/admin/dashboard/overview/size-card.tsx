import { useState } from 'preact/hooks'
import { formatBytes } from '../../../codec/wording.ts'
import type { WorldHistory } from '../../world-contract.ts'
import type { Asked } from '../client/use-answer.ts'
import { formatClock, formatDay, formatMoment } from '../format.ts'
import { texts } from '../texts.ts'
import { Card, Empty, Pending } from '../ui/layout.tsx'

const words = texts.size
const DAY = 86_400_000

export function SizeCard({ history }: { history: Asked<WorldHistory> }) {
  const sizes = history.answer?.sizes
  return (
    <Card title={words.title}>
      {!sizes && <Pending {...history} />}
      {sizes?.length === 0 && <Empty icon="chart" title={words.none} hint={words.noneHint} />}
      {sizes && sizes.length > 0 && <Chart sizes={sizes} />}
    </Card>
  )
}

/** From zero, so that a dip is as deep as it looks. The plot is 100 by 100, stretched to fit. */
function Chart({ sizes }: Pick<WorldHistory, 'sizes'>) {
  const [pointed, setPointed] = useState<number>()
  const first = sizes[0]!
  const last = sizes.at(-1)!
  const start = Date.parse(first.time)
  const span = Date.parse(last.time) - start
  const top = roundedUp(Math.max(...sizes.map(({ bytes }) => bytes)))
  const points = sizes.map(({ time, bytes }) => ({
    x: span > 0 ? ((Date.parse(time) - start) / span) * 100 : 100,
    y: 100 - (bytes / top) * 100,
  }))
  const line = `M0 ${points[0]!.y}${points.map(({ x, y }) => `L${x} ${y}`).join('')}`
  const index = Math.min(pointed ?? sizes.length, sizes.length - 1)
  const { time, bytes } = sizes[index]!
  const growth = last.bytes - first.bytes
  const formatEnd = span > DAY ? formatDay : formatClock

  function point({ clientX, currentTarget }: PointerEvent) {
    const { left, width } = (currentTarget as Element).getBoundingClientRect()
    const distances = points.map(({ x }) => Math.abs(left + (x / 100) * width - clientX))
    setPointed(distances.indexOf(Math.min(...distances)))
  }

  return (
    <>
      <p class="figure">
        <strong>{formatBytes(bytes)}</strong>
        {pointed === undefined && growth !== 0
          ? words.since(`${growth > 0 ? '+' : '−'}${formatBytes(Math.abs(growth))}`, formatEnd(start))
          : formatMoment(time)}
      </p>
      <div class="chart">
        <div class="levels" aria-hidden="true">
          {[top, top / 2, 0].map((level) => (
            <span key={level}>{formatBytes(level)}</span>
          ))}
        </div>
        <div class="plot" onPointerMove={point} onPointerLeave={() => setPointed(undefined)}>
          <svg viewBox="0 0 100 100" preserveAspectRatio="none" aria-hidden="true">
            <path class="grid" d="M0 0H100M0 50H100M0 100H100" />
            <path class="area" d={`${line}V100H0z`} />
            <path class="line" d={line} />
            <path class="dot" d={`M${points[index]!.x} ${points[index]!.y}h0`} />
          </svg>
          <input
            class="unseen"
            type="range"
            max={sizes.length - 1}
            value={index}
            aria-label={words.moment}
            aria-valuetext={`${formatBytes(bytes)}, ${formatMoment(time)}`}
            onInput={(event) => setPointed(event.currentTarget.valueAsNumber)}
            onBlur={() => setPointed(undefined)}
          />
        </div>
        <div class="ends" aria-hidden="true">
          <span>{span > 0 && formatEnd(start)}</span>
          <span>{formatEnd(last.time)}</span>
        </div>
      </div>
    </>
  )
}

/** To a size that reads well, and whose half does too. */
function roundedUp(bytes: number): number {
  const step = 2 ** Math.max(Math.ceil(Math.log2(bytes)) - 3, 1)
  return (Math.floor(bytes / step) + 1) * step
}
