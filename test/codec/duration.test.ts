import { expect, test } from 'vitest'
import { parseDuration, parseTicks } from '../../src/codec/duration.ts'

test.each([
  ['0', 0],
  ['250ms', 250],
  ['1h30m', 5_400_000],
  [' 2 Days 1 min ', 172_860_000],
  ['1.5s', 1500],
  ['５ｓ', 5000],
])('the duration %j is %i ms', (text, milliseconds) => {
  expect(parseDuration(text)).toBe(milliseconds)
})

test.each(['', '5', '-5s', '5 parsecs', '5s!', '1,5s', '1e3s', `${'9'.repeat(30)}y`])(
  '%j is no duration',
  (text) => expect(() => parseDuration(text)).toThrow(/expected a duration/),
)

test('ticks are a bare number or a duration, rounded down', () => {
  expect(['100', '5s', '2m', '70ms'].map(parseTicks)).toEqual([100, 100, 2400, 1])
  expect(() => parseTicks('-1')).toThrow(/number of ticks/)
  expect(() => parseTicks('1.5')).toThrow(/number of ticks/)
})
