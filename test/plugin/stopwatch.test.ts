import { expect, onTestFinished, test, vi } from 'vitest'
import { Sampler } from '../../src/plugin/stopwatch.ts'

/** With a clock that only the handler moves. */
function sample(calls, millisecondsOf) {
  let now = 0
  let looks = 0
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => {
    looks++
    return now
  })
  onTestFinished(() => clock.mockRestore())
  const stopwatch = { milliseconds: 0 }
  const sampler = new Sampler(stopwatch)
  for (let call = 0; call < calls; call++) {
    const began = sampler.begin()
    now += millisecondsOf(call)
    if (began !== undefined) sampler.end(began)
  }
  return { ratio: stopwatch.milliseconds / now, looks }
}

test('a slow handler is timed at every call', () => {
  expect(sample(5, (call) => call + 1).ratio).toBe(1)
})

test('a quick handler is seldom timed, and its total is right even if its cost has a rhythm', () => {
  const { ratio, looks } = sample(200_000, (call) => (call % 4 === 0 ? 0.004 : 0.001))
  expect(looks).toBeLessThan(20_000)
  expect(Math.abs(ratio - 1)).toBeLessThan(0.1)
})
