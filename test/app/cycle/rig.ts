import { Cycle } from '../../../src/app/cycle.ts'
import { recordingLog } from '../../support/wrapped.ts'

/**
 * A running cycle whose parts do nothing until told to. It notes what was begun, and each rule that is broken.
 * Needs fake timers.
 */
export function rig({ onStart = false, hasHooks = false, hasPlugins = false, isPeelDue = true } = {}) {
  const seen = { history: [], broken: [], outcome: undefined, availability: undefined, log: recordingLog() }
  /** What has the worlds to itself: a task, a launch or a server. */
  let holder = null
  const unanswered = new Map()
  let isShutDown = false
  let isSaved = true
  let isBackedUp = false

  function begin(what, details) {
    if (holder) seen.broken.push(`${what} beside ${holder.what}`)
    if (isShutDown || seen.outcome) seen.broken.push(`${what} after the shutdown`)
    if (what === 'peel' && !isSaved) seen.broken.push('peel of an unsaved world')
    if (what === 'peel' && hasHooks && !isBackedUp) seen.broken.push('peel without a backup')
    seen.history.push(what)
    isBackedUp = false
    return new Promise((resolve, reject) => {
      holder = { what, resolve, reject, ...details }
    })
  }
  function release() {
    const last = holder
    holder = null
    return last
  }

  const task = (what) => (signal, onProgress) => begin(what, { signal, onProgress })
  const cycle = new Cycle({
    clearOrphan: task('check'),
    afterStop: hasHooks ? task('backup') : undefined,
    peeler: { isDue: (occasion) => isPeelDue && (occasion === 'restart' || onStart), peel: task('peel') },
    beforeStart: hasHooks ? task('prepare') : undefined,
    launch: () => begin('launch'),
    proxy: { setAvailability: (availability) => Object.assign(seen, { availability }) },
    announce(name, { reason }) {
      if (!hasPlugins) return undefined
      seen.history.push(reason ? `${name} ${reason}` : name)
      return new Promise((answer) => unanswered.set(name, [...(unanswered.get(name) ?? []), answer]))
    },
    log: seen.log,
  })
  const finish = (outcome) => {
    if (holder) seen.broken.push(`ended beside ${holder.what}`)
    seen.outcome = outcome
  }
  cycle.run().then(
    () => finish('done'),
    (error) => finish(error.code ?? error.message),
  )

  return {
    cycle,
    seen,
    holder: () => holder,
    signal() {
      isShutDown = true
      cycle.shutDown()
    },
    succeed() {
      const { what, resolve } = release()
      isBackedUp = what === 'backup'
      if (what !== 'launch') return resolve()
      const run = { what: 'server', isToldToStop: false }
      holder = run
      resolve({
        ready: new Promise((ready) => Object.assign(run, { ready })),
        exited: new Promise((exit) => Object.assign(run, { exit })),
        stop() {
          if (holder === run && seen.availability.up) seen.broken.push('stop before players are held')
          run.isToldToStop = true
        },
      })
    },
    fail() {
      const { what, reject } = release()
      reject(new Error(`${what} failed`))
    },
    ready: () => holder.ready({}),
    exit(kind, error = new Error('permanent')) {
      isSaved = kind === 'stopped' || kind === 'restart-requested'
      const details = {
        crashed: { lastOutput: ['Out of memory'] },
        failed: { error },
      }
      const reason = kind === 'crashed' || kind === 'killed' ? { reason: 'a reason' } : {}
      release().exit({ kind, ...reason, ...details[kind] })
    },
    /** Ends the oldest handler of this event. */
    answer: (name) => unanswered.get(name).shift()(),
  }
}

export async function settled() {
  for (let turn = 0; turn < 10; turn++) await Promise.resolve()
}
