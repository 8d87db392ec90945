import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { RestartTimer } from '../../src/app/restart-timer.ts'

const MINUTE = 60_000
const DAY = 1440 * MINUTE

beforeEach(() => void vi.useFakeTimers({ now: new Date(2030, 0, 1, 3, 0, 0) }))
afterEach(() => void vi.useRealTimers())

function timerWith(schedule) {
  const events = []
  const note = (what) =>
    events.push(`${new Date().getDate()} ${new Date().toTimeString().slice(0, 8)} ${what}`)
  const warnings = [10_000, 5 * MINUTE, MINUTE]
  const timer = new RestartTimer({ schedule, warnings, announce: note, restart: () => note('restart') })
  return { timer, events }
}

test('counts down to the scheduled time, every day', () => {
  const { events } = timerWith('0 4 * * *')
  vi.advanceTimersByTime(2 * DAY)
  expect(events).toEqual(
    [1, 2].flatMap((day) => [
      `${day} 03:55:00 The server restarts in 5 minutes`,
      `${day} 03:59:00 The server restarts in 1 minute`,
      `${day} 03:59:50 The server restarts in 10 seconds`,
      `${day} 04:00:00 restart`,
    ]),
  )
})

test('a request is announced at once, and takes the place of the one before', () => {
  const { timer, events } = timerWith(undefined)
  timer.restartIn(90 * MINUTE)
  timer.restartIn(MINUTE)
  vi.advanceTimersByTime(DAY)
  expect(events).toEqual([
    '1 03:00:00 The server restarts in 1 hour 30 minutes',
    '1 03:00:00 The server restarts in 1 minute',
    '1 03:00:50 The server restarts in 10 seconds',
    '1 03:01:00 restart',
  ])
})

test('cancel calls off the request, then one scheduled restart', () => {
  const { timer, events } = timerWith('0 4 * * *')
  timer.restartIn(MINUTE)
  expect([timer.cancel(), timer.cancel()]).toEqual(['requested', 'scheduled'])
  vi.advanceTimersByTime(DAY)
  expect(events).toEqual([
    '1 03:00:00 The server restarts in 1 minute',
    '1 03:00:00 The restart is cancelled',
  ])
  expect(new Date(timer.next)).toEqual(new Date(2030, 0, 2, 4))
  expect(timerWith(undefined).timer.cancel()).toBeUndefined()
})

test('waits longer than one timer can', () => {
  const { events } = timerWith('0 4 1 3 *')
  vi.advanceTimersByTime(30 * DAY)
  expect(events).toEqual([])
})

test('restarts once when the clock jumps over several times', () => {
  const { events } = timerWith('0 4 * * *')
  vi.setSystemTime(Date.now() + 3 * DAY)
  vi.advanceTimersByTime(10 * MINUTE)
  expect(events).toEqual(['4 03:01:00 restart'])
})
