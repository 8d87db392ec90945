import { parseTicks } from '../../../codec/duration.ts'
import { UsageError } from '../../../codec/errors.ts'
import type { OverlayType } from '../../map-contract.ts'
import { formatMoment, formatSpan } from '../format.ts'
import { LANGUAGE, texts } from '../texts.ts'

const TICKS_A_SECOND = 20

export function formatTicks(ticks: number): string {
  return ticks < TICKS_A_SECOND ? texts.map.ticks(ticks) : formatSpan((ticks * 1000) / TICKS_A_SECOND)
}

/** Exactly, and so that `parseTicks` reads it back. */
export function spellTicks(ticks: number): string {
  const units = [
    ['h', 3600],
    ['m', 60],
    ['s', 1],
  ] as const
  const unit = units.find(([, seconds]) => ticks > 0 && ticks % (seconds * TICKS_A_SECOND) === 0)
  return unit ? `${ticks / (unit[1] * TICKS_A_SECOND)}${unit[0]}` : String(ticks)
}

export function parseWhole(text: string): number {
  if (!/^-?\d{1,7}$/.test(text)) throw new UsageError('bad-input', texts.map.notWhole(text))
  return Number(text)
}

export function formatMeasure(type: OverlayType, value: number): string {
  if (type === 'Timestamp') return formatMoment(value * 1000)
  return isTicks(type) ? formatTicks(value) : value.toLocaleString(LANGUAGE, { maximumFractionDigits: 1 })
}

export function parseMeasure(type: OverlayType, text: string): number {
  if (isTicks(type)) return parseTicks(text)
  const value = type === 'Timestamp' ? Date.parse(text) / 1000 : Number(text)
  if (!Number.isFinite(value)) throw new UsageError('bad-input', texts.map.layers.badLimit(text))
  return value
}

/** A base has a thousand times the hours of a road, and both should show. */
export function isLogarithmic(type: OverlayType): boolean {
  return type === 'InhabitedTime'
}

function isTicks(type: OverlayType): boolean {
  return type === 'InhabitedTime' || type === 'LastUpdate'
}
