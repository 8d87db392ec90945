// What the manual promises of the cycle, as a list of steps that is worked off. It shares no code with `Cycle`.
const TASKS = ['check', 'backup', 'peel', 'prepare']

export class Model {
  history = []
  /** A task, `launch`, `server`, an event that is waited for, `delay`, `asleep`, `off` or `ended`. */
  step
  steps = []
  server
  /** For each handler that plugins have yet to finish: its event, and what follows it. */
  handlers = []
  wantsSleep = false
  wantsOff = false
  isEnding = false
  error
  hasBeenReady = false
  isSaved = true
  crashes = 0

  constructor(options) {
    this.options = options
    this.#plan(['check', ...(options.onStart && options.isPeelDue ? ['backup', 'peel'] : [])])
  }

  get isInTask() {
    return TASKS.includes(this.step)
  }

  get isRunning() {
    return Boolean(this.server?.isReady && !this.server.stopReason)
  }

  get outcome() {
    return this.step === 'ended' ? (this.error ?? 'done') : undefined
  }

  restart() {
    if (this.isRunning) this.#stop('restart')
    else if (this.step === 'asleep') this.#plan(this.#upkeep())
  }

  sleep() {
    if (!this.isRunning) return
    this.wantsSleep = true
    this.#stop('sleep')
  }

  wake() {
    if (this.wantsSleep) this.turnOn()
  }

  turnOn() {
    this.wantsSleep = false
    this.wantsOff = false
    if (this.step === 'asleep' || this.step === 'off') this.#plan([])
  }

  turnOff() {
    if (this.isEnding) return
    this.wantsSleep = false
    this.wantsOff = true
    if (this.server && !this.server.stopReason) this.#stop('stop')
    if (this.step === 'asleep' || this.step === 'delay') this.#advance()
  }

  signal() {
    this.isEnding = true
    if (this.server && !this.server.stopReason) this.#stop('shutdown')
    if (['asleep', 'off', 'delay'].includes(this.step)) this.#advance()
  }

  succeed() {
    if (this.step !== 'launch') return this.#advance()
    this.step = 'server'
    this.server = { minutes: 0, isOpen: false, isToldToStop: false }
    if (this.isEnding) this.#stop('shutdown')
    else if (this.wantsOff) this.#stop('stop')
  }

  fail() {
    if (this.step === 'backup') this.steps = []
    if (this.step === 'launch' || (this.step === 'check' && !this.isEnding))
      this.#giveUp(`${this.step} failed`)
    this.#advance()
  }

  ready() {
    const { server } = this
    if (server.isReady || server.stopReason) return
    server.isReady = true
    this.hasBeenReady = true
    this.#tell('serverReady', undefined, () => Object.assign(server, { isOpen: true }))
  }

  exit(kind) {
    if (this.isRunning && this.server.minutes >= 5) this.crashes = 0
    const unasked = { stopped: 'shutdown', 'restart-requested': 'restart' }[kind]
    const why = this.isEnding ? 'shutdown' : (this.server.stopReason ?? unasked)
    this.server = undefined
    this.isSaved = unasked !== undefined
    if (why === 'shutdown') this.isEnding = true
    if (kind === 'failed') this.#giveUp('permanent')
    this.step = 'serverStopped'
    this.#tell('serverStopped', this.isSaved ? why : 'crash', () => {
      this.crashes = why || this.wantsOff ? 0 : this.crashes + 1
      if (this.isEnding && kind === 'killed') this.#giveUp('server-killed')
      if (why || this.isEnding || this.wantsOff) return this.#plan(why === 'restart' ? this.#upkeep() : [])
      if (!this.hasBeenReady) this.#giveUp('server-start-failed')
      if (this.crashes === 5) this.#giveUp('crash-loop')
      this.#plan(['delay'])
    })
  }

  answer(name) {
    const index = this.handlers.findIndex((handler) => handler.name === name)
    this.handlers.splice(index, 1)[0].next()
  }

  wait(minutes) {
    if (this.isRunning) this.server.minutes += minutes
    if (this.step === 'delay') this.#advance()
  }

  #upkeep() {
    if (!this.isSaved) return []
    return this.options.isPeelDue ? ['backup', 'peel'] : ['backup']
  }

  #plan(steps) {
    this.steps = steps.filter((step) => step !== 'backup' || this.options.hasHooks)
    this.#advance()
  }

  #advance() {
    if (this.isEnding) this.step = 'ended'
    else if (this.steps.length > 0) this.#begin(this.steps.shift())
    else if (this.wantsSleep) this.step = 'asleep'
    else if (this.wantsOff) this.step = 'off'
    else if (this.step === 'serverStarting') this.#begin('launch')
    else if (this.options.hasHooks && this.step !== 'prepare') this.#begin('prepare')
    else {
      this.step = 'serverStarting'
      this.#tell('serverStarting', undefined, () => this.#advance())
    }
  }

  #begin(step) {
    this.step = step
    if (step !== 'delay') this.history.push(step)
  }

  #stop(reason) {
    const { server } = this
    server.stopReason = reason
    this.#tell('serverStopping', reason, () => Object.assign(server, { isToldToStop: true }))
  }

  #tell(name, reason, next) {
    if (!this.options.hasPlugins) return next()
    this.history.push(reason ? `${name} ${reason}` : name)
    this.handlers.push({ name, next })
  }

  #giveUp(error) {
    this.isEnding = true
    this.error = error
  }
}
