import fc from 'fast-check'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Cycle } from '../../src/app/cycle.ts'
import { recordingLog } from '../support/wrapped.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

/** A cycle whose server and peel do nothing until told to, and which notes each rule that is broken. */
function rig({ onStart = false, hasPlugins = false } = {}) {
  const seen = { history: [], broken: [], outcome: undefined, availability: undefined }
  let launching = null
  let server = null
  let peeling = null
  let lastExit = null
  let isShutDown = false
  const unanswered = []
  const awaits = (name) => unanswered.some((it) => it.name === name)
  const begin = (what) => {
    if (launching || server || peeling) seen.broken.push(`${what} beside a server or a peel`)
    if (isShutDown || seen.outcome) seen.broken.push(`${what} after the shutdown`)
    if (awaits('serverStopped') || awaits('serverStarting'))
      seen.broken.push(`${what} before plugins are done`)
    seen.history.push(what)
  }
  const cycle = new Cycle({
    launch() {
      begin('launch')
      return new Promise((resolve, reject) => {
        launching = { resolve, reject }
      })
    },
    peeler: {
      isDue: (occasion) => occasion === 'restart' || onStart,
      peel(signal, onProgress) {
        begin('peel')
        if (lastExit && lastExit !== 'stopped') seen.broken.push(`peel after the server ${lastExit}`)
        return new Promise((resolve, reject) => {
          peeling = { resolve, reject, signal, onProgress }
        })
      },
    },
    proxy: { setAvailability: (availability) => Object.assign(seen, { availability }) },
    announce: (name) => (hasPlugins ? new Promise((answer) => unanswered.push({ name, answer })) : undefined),
    log: recordingLog(),
  })
  const exit = (kind) => {
    if (!server) return
    lastExit = kind
    server.exit({ kind, reason: 'a reason', error: new Error('permanent') })
    server = null
  }
  const endPeel = (how) => {
    peeling?.[how](new Error('disk full'))
    peeling = null
  }
  const events = {
    spawned() {
      if (!launching) return
      const run = { isStopping: false }
      launching.resolve({
        ready: new Promise((ready) => Object.assign(run, { ready })),
        exited: new Promise((exit) => Object.assign(run, { exit })),
        stop: () => Object.assign(run, { isStopping: true }),
      })
      server = run
      launching = null
    },
    unlaunchable() {
      launching?.reject(new Error('no Java'))
      launching = null
    },
    ready: () => server?.ready({}),
    stopped: () => exit('stopped'),
    crashed: () => exit('crashed'),
    killed: () => exit('killed'),
    failed: () => exit('failed'),
    progress: () => peeling?.onProgress(0.42),
    peeled: () => endPeel('resolve'),
    peelFailed: () => endPeel('reject'),
    answered: () => unanswered.shift()?.answer(),
    restart: () => cycle.restart(),
    signal() {
      isShutDown = true
      cycle.shutDown()
    },
    minute: () => vi.advanceTimersByTime(60_000),
  }
  const finish = (outcome) => {
    if (launching || server || peeling) seen.broken.push('ended too soon')
    seen.outcome = outcome
  }
  cycle.run().then(
    () => finish('done'),
    (error) => finish(error.code ?? error.message),
  )
  async function play(script) {
    for (const event of script.split(' ')) {
      events[event]()
      for (let turn = 0; turn < 5; turn++) await Promise.resolve()
      if (seen.availability.up && (!server || server.isStopping)) seen.broken.push('up with no server')
      if (seen.availability.up && awaits('serverReady')) seen.broken.push('up before plugins are done')
      if (isShutDown && server && !server.isStopping && !awaits('serverStopping'))
        seen.broken.push('server not told to stop')
      if (isShutDown && peeling && !peeling.signal.aborted) seen.broken.push('peel not aborted')
    }
    expect(seen.broken).toEqual([])
    return seen
  }
  return play
}

const UP = 'spawned ready'
const CRASH = 'crashed minute spawned ready'

test.each([
  [`${UP} restart stopped peeled ${UP}`, 'launch peel launch', undefined],
  [`${UP} restart restart stopped restart peeled restart ${UP}`, 'launch peel launch', undefined],
  [`${UP} restart stopped peelFailed`, 'launch peel launch', undefined],
  [`${UP} restart killed`, 'launch launch', undefined],
  [`${UP} restart crashed`, 'launch launch', undefined],
  [`${UP} crashed`, 'launch', undefined],
  [`${UP} crashed minute`, 'launch launch', undefined],
  [`${UP} crashed signal minute`, 'launch', 'done'],
  [`${UP} stopped`, 'launch', 'done'],
  [`${UP} restart signal stopped`, 'launch', 'done'],
  [`${UP} restart stopped signal peelFailed`, 'launch peel', 'done'],
  [`${UP} signal killed`, 'launch', 'server-killed'],
  ['signal spawned stopped', 'launch', 'done'],
  ['spawned crashed', 'launch', 'server-start-failed'],
  ['spawned failed', 'launch', 'permanent'],
  ['unlaunchable', 'launch', 'no Java'],
  [`${UP} ${CRASH} ${CRASH} ${CRASH} ${CRASH} crashed`, 'launch launch launch launch launch', 'crash-loop'],
])('%s', async (script, history, outcome) => {
  expect(await rig()(script)).toMatchObject({ history: history.split(' '), outcome })
})

test('crashes far apart are no loop', async () => {
  const play = rig()
  const seen = await play(UP)
  for (let crash = 0; crash < 8; crash++) await play(`minute minute minute minute minute ${CRASH}`)
  expect(seen).toMatchObject({ outcome: undefined, availability: { up: true } })
})

test('the server list follows the phase', async () => {
  const play = rig({ onStart: true })
  const motdAfter = async (script) => (await play(script)).availability.motd
  expect(await motdAfter('progress')).toBe('The server is starting: peeling the world, 42%')
  expect(await motdAfter(`peeled ${UP}`)).toBeUndefined()
  expect(await motdAfter('restart')).toBe('The server is restarting')
  expect(await motdAfter('signal')).toBe('The server is shutting down')
})

test('no order of events breaks a rule, and a signal always ends it', async () => {
  const common = fc.constantFrom(UP, 'restart', 'restart stopped', 'peeled', 'minute', 'progress')
  const rare = fc.constantFrom(
    ...'spawned ready stopped crashed killed failed unlaunchable peelFailed signal'.split(' '),
  )
  const events = fc.array(fc.oneof({ arbitrary: common, weight: 3 }, rare), { maxLength: 40, size: 'max' })
  await fc.assert(
    fc.asyncProperty(fc.boolean(), events, async (onStart, script) => {
      const seen = await rig({ onStart })([...script, 'signal spawned stopped peeled'].join(' '))
      expect(seen.outcome).toBeDefined()
      expect(vi.getTimerCount()).toBe(0)
    }),
    { seed: 1, numRuns: 1000 },
  )
})

test('any order of events keeps the rules while plugins take their time', async () => {
  const steps = [`answered ${UP}`, 'restart answered', 'stopped answered', 'answered', 'peeled']
  const mishaps = fc.constantFrom(...'restart stopped crashed killed signal minute'.split(' '))
  const events = fc.array(fc.oneof({ arbitrary: fc.constantFrom(...steps), weight: 4 }, mishaps), {
    maxLength: 40,
    size: 'max',
  })
  const windDown = `signal spawned stopped peeled${' answered'.repeat(8)}`
  await fc.assert(
    fc.asyncProperty(events, async (script) => {
      const seen = await rig({ hasPlugins: true })([...script, windDown].join(' '))
      expect(seen.outcome).toBeDefined()
    }),
    { seed: 1, numRuns: 500 },
  )
})
