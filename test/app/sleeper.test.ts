import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Sleeper } from '../../src/app/sleeper.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

test('counts only the time for which a running server has been empty without a break', () => {
  const cycle = { phase: 'starting', sleep: vi.fn() }
  let isEmpty = true
  const sleeper = new Sleeper({ whenEmptyFor: 60_000, cycle, isEmpty: () => isEmpty })
  vi.advanceTimersByTime(120_000)
  cycle.phase = 'running'
  vi.advanceTimersByTime(59_000)
  isEmpty = false
  vi.advanceTimersByTime(120_000)
  isEmpty = true
  vi.advanceTimersByTime(60_000)
  expect(cycle.sleep).not.toHaveBeenCalled()
  vi.advanceTimersByTime(1000)
  expect(cycle.sleep).toHaveBeenCalledOnce()
  sleeper.close()
  expect(vi.getTimerCount()).toBe(0)
})
