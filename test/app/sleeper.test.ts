import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Sleeper } from '../../src/app/sleeper.ts'
import { recordingLog } from '../support/wrapped.ts'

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

test('gives whoever woke the server a minute to arrive', () => {
  const cycle = { phase: 'running', goal: 'sleep', sleep: vi.fn(), wake: vi.fn() }
  const guests = { objectionTo: () => undefined }
  const sleeper = new Sleeper({ whenEmptyFor: 1000, cycle, isEmpty: () => true, guests, log: recordingLog() })
  sleeper.onWaiting({ name: 'Ann', address: '127.0.0.1' })
  vi.advanceTimersByTime(60_000)
  expect(cycle.wake).toHaveBeenCalledOnce()
  expect(cycle.sleep).not.toHaveBeenCalled()
  vi.advanceTimersByTime(1000)
  expect(cycle.sleep).toHaveBeenCalledOnce()
})
