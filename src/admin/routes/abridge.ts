import type { Json } from '../contract.ts'

const MAX_VALUES = 400
const MAX_ITEMS = 50
const MAX_DEPTH = 16
const MAX_TEXT_LENGTH = 512
const MAX_BYTES = 64

/** A packet's fields as JSON of a bounded size. `…` stands for what is left out. */
export function abridge(fields: unknown): Json {
  let valuesLeft = MAX_VALUES

  function convert(value: unknown, depth: number): Json {
    valuesLeft--
    if (value === undefined || value === null) return null
    if (typeof value === 'boolean' || Number.isFinite(value)) return value as boolean | number
    if (typeof value !== 'object') return shorten(String(value))
    if (value instanceof Uint8Array)
      return Buffer.from(value.subarray(0, MAX_BYTES)).toString('hex') + (value.length > MAX_BYTES ? '…' : '')
    if (depth === MAX_DEPTH) return '…'
    const isList = Array.isArray(value) || ArrayBuffer.isView(value)
    const source = isList || value instanceof Map ? (value as unknown[]).entries() : Object.entries(value)
    const entries: [string, Json][] = []
    for (const [key, item] of source) {
      const isFull = valuesLeft <= 0 || entries.length === MAX_ITEMS
      // A packet's own fields are few, and each is named even if a long one came before it.
      if (isFull && depth > 0) {
        entries.push(['…', '…'])
        break
      }
      entries.push([shorten(String(key)), convert(item, depth + 1)])
    }
    return isList ? entries.map(([, item]) => item) : Object.fromEntries(entries)
  }
  return convert(fields, 0)
}

function shorten(text: string): string {
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text
}
