import { formatBytes, formatCount, plural, printable } from '../codec/wording.ts'
import { STORES } from '../world/layout.ts'
import type { DimensionInfo, InfoReport } from './info.ts'

const BAR_WIDTH = 20

/** The report for people. */
export function describeInfo({ dimensions }: InfoReport): string[] {
  const sum = (of: (info: DimensionInfo) => number) => dimensions.reduce((total, info) => total + of(info), 0)
  return [
    ...dimensions.flatMap((info) => [
      `${info.world} ${info.dimension}: ${amount(info.chunks.region, sizeOf(info))}`,
      ...detailsOf(info).map((line) => `  ${line}`),
      ...info.errors.map(({ message }) => `  error: ${message}`),
      '',
    ]),
    `In all: ${amount(
      sum(({ chunks }) => chunks.region),
      sum(sizeOf),
    )}. A peel without --exact keeps more.`,
  ].map(printable)
}

function sizeOf({ bytes }: DimensionInfo): number {
  return bytes.region + bytes.entities + bytes.poi
}

function amount(chunks: number, bytes: number): string {
  return `${plural(chunks, 'chunk')} (${formatBytes(bytes)})`
}

function detailsOf(info: DimensionInfo): string[] {
  if (sizeOf(info) === 0) return []
  const counted = (rows: [number, string][]) =>
    rows.flatMap(([count, what]) => (count > 0 ? `${formatCount(count)} ${what}` : [])).join(', ')
  const versions = Object.entries(info.dataVersions).map(
    ([version, count]) => `${version} (${plural(count, 'chunk')})`,
  )
  return [
    STORES.map((store) => `${store}: ${amount(info.chunks[store], info.bytes[store])}`).join(', '),
    counted([
      [info.chunksUnfinished, 'not fully generated'],
      [info.chunksWithoutCounter, 'without InhabitedTime'],
      [info.chunksUnreadable, 'unreadable, which russet world verify lists'],
    ]),
    versions.length > 0 ? `data versions: ${versions.join(', ')}` : '',
    ...(info.chunks.region > 0 ? histogramOf(info) : []),
  ].filter((line) => line !== '')
}

function histogramOf({ inhabitedTime, thresholds }: DimensionInfo): string[] {
  const most = Math.max(1, ...inhabitedTime.map(({ chunks }) => chunks))
  const line = (time: string, chunks: string, bar: string, freed: string) =>
    `${time.padEnd(10)}${chunks.padStart(11)} ${bar.padEnd(BAR_WIDTH)}  ${freed}`.trimEnd()
  const rows = inhabitedTime.map(({ maxTicks, chunks }, index) => {
    const bar = '#'.repeat(Math.ceil((chunks / most) * BAR_WIDTH))
    if (maxTicks === null) return line('longer', formatCount(chunks), bar, '')
    const { chunksRemoved, bytesRemoved } = thresholds[index]!
    const time = maxTicks === 0 ? 'never' : `up to ${durationOf(maxTicks)}`
    return line(time, formatCount(chunks), bar, amount(chunksRemoved, bytesRemoved))
  })
  return [line('inhabited', 'chunks', '', 'peel --exact at this threshold removes'), ...rows]
}

/** As `--min-inhabited` takes it. */
function durationOf(ticks: number): string {
  const seconds = ticks / 20
  return seconds < 60 ? `${seconds}s` : seconds < 3600 ? `${seconds / 60}m` : `${seconds / 3600}h`
}
