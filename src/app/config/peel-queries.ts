import { RussetError, UsageError } from '../../codec/errors.ts'
import { parseQuery } from '../../edit/query/parse.ts'
import type { SomeRules } from '../../peel/rules.ts'
import type { Settings } from './schema.ts'

/** Points each query at the configuration's folder, and throws for a bad one, long before a peel needs it. */
export function checkQueries(peel: Settings['peel'], dir: string, placeOf: (path: string[]) => string): void {
  const check = (rules: SomeRules, section: string[]) => {
    for (const key of ['keepQuery', 'removeQuery'] as const) {
      const rule = rules[key]
      if (!rule) continue
      rule.dir = dir
      try {
        parseQuery(rule.text, dir)
      } catch (cause) {
        if (!(cause instanceof RussetError)) throw cause
        const path = [...section, key]
        throw new UsageError('bad-config', `${path.join('.')}: ${cause.reason}`, {
          place: placeOf(path),
          cause,
        })
      }
    }
  }
  check(peel, ['peel'])
  for (const [name, rules] of Object.entries(peel.dimensions)) check(rules, ['peel', 'dimensions', name])
}
