import { UsageError } from '../../codec/errors.ts'

/** Both ends are included. */
export interface SectionRange {
  from: number
  to: number
}

/** MCA Selector's spelling: `4`, `-4:2`, `:0` or `5:`, with commas between them, or `true` for all. */
export function parseSectionRanges(text: string): SectionRange[] {
  return (text.trim() === 'true' ? [':'] : text.split(',')).map((item) => {
    const [, first, colon, last] = /^\s*(-?\d+)?\s*(?:(:)\s*(-?\d+)?\s*)?$/.exec(item) ?? []
    const [from, to] = [Number(first ?? -Infinity), Number((colon ? last : first) ?? Infinity)]
    if ((first ?? colon) !== undefined && from <= to) return { from, to }
    const reason = `expected sections such as 4, -4:2 or 5:, the lower first, not ${JSON.stringify(item)}`
    throw new UsageError('bad-sections', reason)
  })
}
