import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { RussetError } from '../../../src/codec/errors.ts'
import { rig, settled } from './rig.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

/** Plays scripts of events. `ok` and `fail` end the task or the launch that is under way. */
function story(options) {
  const real = rig(options)
  const events = {
    ok: real.succeed,
    progress: () => real.holder().onProgress(0.42),
    'port-taken': () => real.exit('failed', new RussetError('port-taken', 'taken')),
    minute: () => vi.advanceTimersByTime(60_000),
  }
  return async (script) => {
    for (const name of script.split(' ')) {
      const event = events[name] ?? real[name] ?? real.cycle[name]?.bind(real.cycle)
      if (event) event()
      else real.exit(name)
      await settled()
    }
    expect(real.seen.broken).toEqual([])
    return real.seen
  }
}

const UP = 'ok ok ready'
const CRASH = 'crashed minute ok ready'

test.each([
  [`${UP} restart restart stopped restart ok restart ok ready`, 'launch peel launch', undefined],
  [`${UP} restart stopped fail`, 'launch peel launch', undefined],
  [`${UP} restart-requested ok`, 'launch peel launch', undefined],
  [`${UP} restart killed`, 'launch launch', undefined],
  [`${UP} crashed minute`, 'launch launch', undefined],
  [`${UP} crashed signal minute`, 'launch', 'done'],
  [`${UP} stopped`, 'launch', 'done'],
  [`${UP} restart stopped signal fail`, 'launch peel', 'done'],
  [`${UP} signal killed`, 'launch', 'server-killed'],
  ['ok ok failed', 'launch', 'permanent'],
  ['ok ok port-taken', 'launch', 'port-taken'],
  [`${UP} restart stopped ok ok port-taken minute ok ready`, 'launch peel launch launch', undefined],
  ['signal fail', '', 'done'],
  ['fail', '', 'check failed'],
])('%s', async (script, history, outcome) => {
  const seen = await story()(script)
  expect([seen.history.slice(1).join(' '), seen.outcome]).toEqual([history, outcome])
})

test.each([
  ['restart stopped ok ok ok', 'backup peel prepare launch'],
  ['restart stopped fail fail', 'backup prepare launch'],
  ['restart crashed ok', 'prepare launch'],
  ['sleep stopped minute', ''],
  ['sleep wake stopped ok', 'prepare launch'],
  ['sleep stopped restart ok ok minute', 'backup peel'],
  ['sleep stopped restart wake ok ok ok', 'backup peel prepare launch'],
  ['sleep killed restart', ''],
])('with hooks: %s', async (script, history) => {
  const seen = await story({ hasHooks: true })(`ok ${UP} ${script}`)
  expect(seen.history.slice(3).join(' ')).toBe(history)
})

test.each([
  ['ok ok crashed', 'server-start-failed'],
  [`${UP} ${CRASH} ${CRASH} ${CRASH} ${CRASH} crashed`, 'crash-loop'],
])("giving up shows the server's last output once: %s", async (script, outcome) => {
  const seen = await story()(script)
  expect(seen.outcome).toBe(outcome)
  expect(seen.log.lines.filter((line) => line.includes('Out of memory'))).toHaveLength(1)
})

test('crashes far apart are no loop', async () => {
  const play = story()
  const seen = await play(UP)
  for (let crash = 0; crash < 8; crash++) await play(`minute minute minute minute minute ${CRASH}`)
  expect(seen).toMatchObject({ outcome: undefined, availability: { up: true } })
})

test('the server list follows the phase', async () => {
  const play = story({ onStart: true, hasHooks: true })
  const motdAfter = async (script) => (await play(script)).availability.motd
  expect(await motdAfter('ok')).toBe('The server is starting: making a backup')
  expect(await motdAfter('ok progress')).toBe('The server is starting: peeling the world, 42%')
  expect(await motdAfter(`ok ${UP}`)).toBeUndefined()
  expect(await motdAfter('sleep stopped')).toBe('The server is asleep: join to wake it')
  expect(await motdAfter('wake')).toBe('The server is starting')
  expect(await motdAfter(`${UP} restart`)).toBe('The server is restarting')
  expect(await motdAfter('signal')).toBe('The server is shutting down')
})
