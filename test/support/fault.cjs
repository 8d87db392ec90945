// Preloaded into the command. FAULT is `{ kind, at, on }`: what goes wrong, and at which of the file-system steps
// that match `on`, counting from zero over all threads.
const fs = require('node:fs')
const os = require('node:os')
const { getEnvironmentData, isMainThread, setEnvironmentData } = require('node:worker_threads')

const { kind, at = 0, on = '' } = JSON.parse(process.env.FAULT)
if (isMainThread) setEnvironmentData('steps', new Int32Array(new SharedArrayBuffer(4)))
const steps = getEnvironmentData('steps')
// With one worker, a number means the same step in every run.
os.availableParallelism = () => 1

const FAULTS = {
  kill() {
    process.kill(process.pid, 'SIGKILL')
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)
  },
  interrupt: () => process.kill(process.pid, 'SIGINT'),
  garble: ({ file }) => fs.writeSync(file, '?', fs.fstatSync(file).size - 1),
  fillDisk() {
    throw Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' })
  },
  exhaustMemory() {
    for (const hoard = []; ; ) hoard.push(new Array(10_000).fill(hoard.length))
  },
}

require('./fs-steps.cjs').watchSteps((step) => {
  if (new RegExp(on).test(`${step.call} ${step.path}`) && Atomics.add(steps, 0, 1) === at) FAULTS[kind](step)
})
