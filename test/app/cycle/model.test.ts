import assert from 'node:assert/strict'
import fc from 'fast-check'
import { afterEach, beforeEach, expect, test, vi } from 'vitest'
import { Model } from './model.ts'
import { rig, settled } from './rig.ts'

beforeEach(() => void vi.useFakeTimers())
afterEach(() => void vi.useRealTimers())

const PHASES =
  'checking,backing up,peeling,preparing,launching,starting,running,stopping,stopped,recovering,asleep,off'
const REQUESTS = ['restart', 'sleep', 'wake', 'turnOff', 'turnOn', 'signal']
const requestsMade = new Set()

function compare(model, { seen, holder }) {
  const { server, isEnding, isInTask, step } = model
  assert.deepEqual(
    {
      broken: seen.broken,
      history: seen.history,
      outcome: seen.outcome,
      holder: holder()?.what,
      isAborted: holder()?.signal?.aborted,
      isToldToStop: holder()?.isToldToStop,
      up: seen.availability.up,
      isComingBack: seen.availability.isComingBack ?? true,
      isAsleep: seen.availability.isAsleep ?? false,
      timers: vi.getTimerCount(),
    },
    {
      broken: [],
      history: model.history,
      outcome: model.outcome,
      holder: isInTask || step === 'launch' || step === 'server' ? step : undefined,
      isAborted: isInTask ? isEnding : undefined,
      isToldToStop: server?.isToldToStop,
      up: model.isRunning && server.isOpen,
      isComingBack: !isEnding && !model.wantsOff,
      isAsleep: model.wantsSleep && !isEnding,
      timers: step === 'delay' ? 1 : 0,
    },
  )
}

/** Does the same to the model and to the cycle, and compares them. */
function command(name, argument, check = () => true) {
  return {
    check,
    async run(model, real) {
      if (REQUESTS.includes(name)) requestsMade.add(`${name} while ${real.cycle.phase}`)
      model[name](argument)
      if (name === 'wait') vi.advanceTimersByTime(argument * 60_000)
      else if (name in real) real[name](argument)
      else real.cycle[name]()
      await settled()
      compare(model, real)
    },
    toString: () => `${name} ${argument ?? ''}`.trim(),
  }
}

const isBusy = (model) => model.isInTask || model.step === 'launch'
const exit = (kind, check = (model) => model.server) => command('exit', kind, check)
const PROGRESS = [
  command('succeed', undefined, isBusy),
  command('ready', undefined, (model) => model.server && !model.server.isReady),
  exit('stopped', (model) => model.server?.isToldToStop),
  command('wait', 1, (model) => model.step === 'delay'),
  ...['serverStarting', 'serverReady', 'serverStopping', 'serverStopped'].map((name) =>
    command('answer', name, (model) => model.handlers.some((handler) => handler.name === name)),
  ),
]
const DISTURBANCES = [
  ...['restart', 'sleep', 'wake', 'turnOff', 'turnOn', 'turnOn'].map((name) => command(name)),
  command('wait', 5),
  command('fail', undefined, (model) => model.isInTask && model.step !== 'check'),
  ...['crashed', 'killed', 'restart-requested'].map((kind) =>
    exit(kind, (it) => it.server && it.hasBeenReady),
  ),
]
const ENDINGS = [
  command('signal'),
  command('fail', undefined, isBusy),
  ...['stopped', 'crashed', 'failed'].map((kind) => exit(kind)),
]

test('the cycle follows its model through any order of events, and a signal ends it from anywhere', async () => {
  const anyCommand = fc.oneof(
    { arbitrary: fc.constantFrom(...PROGRESS), weight: 70 },
    { arbitrary: fc.constantFrom(...DISTURBANCES), weight: 28 },
    { arbitrary: fc.constantFrom(...ENDINGS), weight: 2 },
  )
  const options = fc.record({
    onStart: fc.boolean(),
    hasHooks: fc.boolean(),
    hasPlugins: fc.boolean(),
    isPeelDue: fc.boolean(),
  })
  const commands = fc.commands([anyCommand], { maxCommands: 300, size: 'max' })
  await fc.assert(
    fc.asyncProperty(options, commands, async (options, commands) => {
      vi.clearAllTimers()
      const [model, real] = [new Model(options), rig(options)]
      await fc.asyncModelRun(() => ({ model, real }), commands)
      await command('signal').run(model, real)
      for (let round = 0; round < 4; round++) await fc.asyncModelRun(() => ({ model, real }), PROGRESS)
      assert.ok(real.seen.outcome)
    }),
    { seed: 1, numRuns: 1000 },
  )
  const everyPair = REQUESTS.flatMap((request) =>
    PHASES.split(',').map((phase) => `${request} while ${phase}`),
  )
  expect(everyPair.filter((pair) => !requestsMade.has(pair))).toEqual([])
})
