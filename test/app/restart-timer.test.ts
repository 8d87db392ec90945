import fc from 'fast-check'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { RestartTimer } from '../../src/app/restart-timer.ts'

const MINUTE = 60_000
const DAY = 1440 * MINUTE

beforeEach(() => void vi.useFakeTimers({ now: new Date(2030, 0, 1, 3, 0, 0) }))
afterEach(() => void vi.useRealTimers())

function timerWith(schedule, options) {
  const events = []
  const note = (what) =>
    events.push(`${new Date().getDate()} ${new Date().toTimeString().slice(0, 8)} ${what}`)
  const warnings = [10_000, 5 * MINUTE, MINUTE]
  const timer = new RestartTimer({
    schedule,
    warnings,
    waitUntilEmpty: 0,
    isEmpty: () => false,
    announce: note,
    restart: () => note('restart'),
    ...options,
  })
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
  expect(new Date(timer.next.latest)).toEqual(new Date(2030, 0, 2, 4))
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

test.each([
  ['Europe/Berlin', '30 2', '2030-03-30T00:00Z', ['03-30T01:30', '03-31T01:00', '04-01T00:30']],
  ['Europe/Berlin', '30 2', '2030-10-26T00:00Z', ['10-26T00:30', '10-27T00:30', '10-28T01:30']],
  ['America/New_York', '30 2', '2030-03-09T00:00Z', ['03-09T07:30', '03-10T07:00', '03-11T06:30']],
  ['America/New_York', '30 1', '2030-11-02T00:00Z', ['11-02T05:30', '11-03T05:30', '11-04T06:30']],
  ['Australia/Lord_Howe', '45 1', '2030-04-05T00:00Z', ['04-05T14:45', '04-06T14:45', '04-07T15:15']],
  // A list of hours, of which one falls into the change.
  [
    'Europe/Berlin',
    '0 2,14',
    '2030-03-31T00:00Z',
    ['03-31T01:00', '03-31T12:00', '04-01T00:00', '04-01T12:00', '04-02T00:00', '04-02T12:00', '04-03T00:00'],
  ],
  [
    'Europe/Berlin',
    '30 2,14',
    '2030-10-27T00:00Z',
    ['10-27T00:30', '10-27T13:30', '10-28T01:30', '10-28T13:30', '10-29T01:30', '10-29T13:30'],
  ],
  // Russet itself is started between the two half past twos.
  ['Europe/Berlin', '30 2', '2030-10-27T01:10Z', ['10-28T01:30', '10-29T01:30']],
])('restarts once at each time when the clocks change: %s, %s, from %s', (timeZone, time, from, expected) => {
  vi.setSystemTime(new Date(from))
  const times = []
  timerWith(`${time} * * *`, { timeZone, restart: () => times.push(new Date().toISOString().slice(5, 16)) })
  vi.advanceTimersByTime(3 * DAY)
  expect(times).toEqual(expected)
})

test('waits for the last player to leave, and warns only of the limit', () => {
  let isEmpty = false
  const { events } = timerWith('0 4 * * *', {
    waitUntilEmpty: 60 * MINUTE,
    warnings: [MINUTE],
    isEmpty: () => isEmpty,
  })
  vi.advanceTimersByTime(DAY + 80 * MINUTE)
  isEmpty = true
  vi.advanceTimersByTime(DAY)
  expect(events).toEqual([
    '1 04:59:00 The server restarts in 1 minute',
    '1 05:00:00 restart',
    '2 04:20:01 restart',
    '3 04:00:00 restart',
  ])
})

test('postponing tells the players who were warned, and counts down again', () => {
  const { timer, events } = timerWith('0 4 * * *', { warnings: [5 * MINUTE] })
  timer.postpone(10 * MINUTE)
  vi.advanceTimersByTime(66 * MINUTE)
  timer.postpone(30 * MINUTE)
  vi.advanceTimersByTime(DAY)
  expect(events).toEqual([
    '1 04:05:00 The server restarts in 5 minutes',
    '1 04:06:00 The restart is postponed. The server restarts in 34 minutes',
    '1 04:35:00 The server restarts in 5 minutes',
    '1 04:40:00 restart',
    '2 03:55:00 The server restarts in 5 minutes',
    '2 04:00:00 restart',
  ])
})

test('restarts when a model that counts minutes does, whatever is asked in between', () => {
  const EVERY = 10
  const slotAfter = (minute) => (Math.floor(minute / EVERY) + 1) * EVERY
  const schedule = (model, slot) => Object.assign(model, { slot, from: slot, by: slot + model.wait })
  const look = (model) => {
    const { now, asked, from, by, isEmpty } = model
    if (now < asked && now < by && !(now >= from && isEmpty)) return
    model.restarts.push(now)
    if (now >= asked) model.asked = Infinity
    if (now >= from) schedule(model, slotAfter(now))
  }
  const actions = {
    pass(model, _, minutes) {
      for (let minute = 0; minute < minutes; minute++) {
        look(model)
        model.now++
        look(model)
      }
      vi.advanceTimersByTime(minutes * MINUTE)
    },
    comeOrGo(model, timer) {
      model.isEmpty = !model.isEmpty
      actions.pass(model, timer, 1)
    },
    restartIn(model, timer, minutes) {
      model.asked = model.now + minutes - 1
      look(model)
      timer.restartIn((minutes - 1) * MINUTE)
    },
    postpone(model, timer, minutes) {
      if (model.asked <= model.by) model.asked += minutes
      else Object.assign(model, { from: Math.max(model.from, model.now) + minutes, by: model.by + minutes })
      timer.postpone(minutes * MINUTE)
    },
    cancel(model, timer) {
      if (model.asked === Infinity) schedule(model, slotAfter(Math.max(model.slot, model.now)))
      model.asked = Infinity
      timer.cancel()
    },
  }
  const commands = Object.entries(actions).map(([name, action]) =>
    fc.integer({ min: 1, max: 12 }).map((minutes) => ({
      check: () => true,
      run(model, { timer, restarts }) {
        action(model, timer, minutes)
        expect(restarts).toEqual(model.restarts)
      },
      toString: () => `${name} ${minutes}`,
    })),
  )
  const start = Date.now()
  fc.assert(
    fc.property(
      fc.constantFrom(0, 4, 15),
      fc.commands(commands, { maxCommands: 20, size: 'max' }),
      (wait, commands) => {
        vi.clearAllTimers()
        vi.setSystemTime(start)
        const model = schedule({ now: 0, asked: Infinity, isEmpty: false, restarts: [], wait }, EVERY)
        const restarts = []
        const { timer } = timerWith(`*/${EVERY} * * * *`, {
          waitUntilEmpty: wait * MINUTE,
          isEmpty: () => model.isEmpty,
          restart: () => restarts.push(Math.floor((Date.now() - start) / MINUTE)),
        })
        fc.modelRun(() => ({ model, real: { timer, restarts } }), commands)
      },
    ),
    { seed: 1, numRuns: 200 },
  )
})
