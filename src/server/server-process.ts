import type { ChildProcessWithoutNullStreams } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { once } from 'node:events'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { RussetError } from '../codec/errors.ts'
import { cannotRun, checkLaunch, commandLine, type Launch } from './launch.ts'
import { javaWantedIn, readLines, type Sign, signIn } from './output.ts'
import { isGroupAlive, signalGroup, spawnGroup } from './process-group.ts'
import { RUN_VARIABLE } from './process-table.ts'
import { tether } from './tether.ts'

export interface ProcessOptions extends Launch {
  port: number
  /** Arguments such as `-Dname=value` for the server's Java. */
  javaProperties?: readonly string[] | undefined
  /** Milliseconds until a server that is not ready is ended. */
  startTimeout: number
  /** Milliseconds from `stop` to SIGTERM, and again from SIGTERM to SIGKILL. */
  stopTimeout: number
  onLine(line: string, stream: 'stdout' | 'stderr'): void
  warn(message: string): void
}

/** Only after `stopped` and `restart-requested` is the world known to be saved. After `failed`, trying again is of no use. */
export type Exit =
  | { kind: 'stopped' | 'restart-requested' }
  | { kind: 'crashed' | 'killed'; reason: string; lastOutput?: string[] }
  | { kind: 'failed'; error: unknown }

const GRACE = 2000
/** Takes the place of a longer `stopTimeout` until the server is ready: nobody has played on it yet. */
const UNREADY_STOP_TIMEOUT = 20_000
const LAST_LINES = 20
const POLL_INTERVAL = 20
const MAX_UNREAD_INPUT = 1 << 20

/** One run of the server, from its start until the last process of its group is gone. */
export class ServerProcess {
  /** Stays pending if the server never gets that far. */
  readonly ready: Promise<void>
  readonly exited: Promise<Exit>
  readonly group: number
  /** Tells this run's processes from later ones with the same ids. */
  readonly run: string
  readonly #child: ChildProcessWithoutNullStreams
  readonly #options: ProcessOptions
  readonly #signs = new Map<Sign, string>()
  readonly #lastOutput: string[] = []
  readonly #startDeadline: NodeJS.Timeout
  #isOverdue = false
  #resolveReady!: () => void
  #stage: 'running' | 'stop' | 'SIGTERM' | 'SIGKILL' | 'gone' = 'running'
  #escalation: NodeJS.Timeout | undefined

  static async start(options: ProcessOptions): Promise<ServerProcess> {
    checkLaunch(options)
    const { words, env } = commandLine(options, options.port, options.javaProperties)
    const run = randomUUID()
    try {
      const child = spawnGroup(words, { cwd: options.dir, env: { ...env, [RUN_VARIABLE]: run } })
      await once(child, 'spawn')
      return new ServerProcess(child as ChildProcessWithoutNullStreams, run, options)
    } catch (cause) {
      throw cannotRun(words[0]!, options, cause)
    }
  }

  private constructor(child: ChildProcessWithoutNullStreams, run: string, options: ProcessOptions) {
    this.group = child.pid!
    this.run = run
    this.#child = child
    this.#options = options
    this.ready = new Promise((resolve) => {
      this.#resolveReady = resolve
    })
    // Writing to a server that has just died fails; its exit tells the story.
    child.stdin.on('error', () => {})
    readLines(child.stdout, (line) => this.#read(line, 'stdout'))
    readLines(child.stderr, (line) => this.#read(line, 'stderr'))
    this.#startDeadline = setTimeout(() => {
      if (this.#stage !== 'running') return
      this.#isOverdue = true
      this.#escalate('The server is not ready within server.startTimeout')
    }, options.startTimeout)
    this.exited = this.#awaitEnd()
  }

  /** Types one command into the server's console. Warns and returns false if that is closed or clogged. */
  send(command: string): boolean {
    const { stdin } = this.#child
    const isRead = stdin.writable && stdin.writableLength <= MAX_UNREAD_INPUT
    if (isRead) stdin.write(`${command.replace(/[\r\n]+/g, ' ')}\n`)
    else this.#options.warn('The server is not reading its console')
    return isRead
  }

  /** For a server that is known to be up by other means than its output. */
  markReady(): void {
    if (this.#signs.has('ready')) return
    this.#signs.set('ready', '')
    clearTimeout(this.#startDeadline)
    // A server may drop a command that came before its worlds were loaded.
    if (this.#stage === 'stop') this.#sendStop()
    // On SIGTERM it finishes loading first, and only now begins to save.
    else if (this.#stage === 'SIGTERM') this.#escalateLater()
    if (!this.#isOverdue) this.#resolveReady()
  }

  stop(): void {
    if (this.#stage !== 'running') return
    this.#stage = 'stop'
    this.#sendStop()
  }

  #sendStop(): void {
    this.send('stop')
    this.#escalateLater()
  }

  #read(line: string, stream: 'stdout' | 'stderr'): void {
    this.#options.onLine(line, stream)
    if (this.#lastOutput.push(line) > LAST_LINES) this.#lastOutput.shift()
    const sign = signIn(line)
    if (sign === 'ready') this.markReady()
    else if (sign !== undefined) this.#signs.set(sign, line)
  }

  #escalateLater(): void {
    const { stopTimeout } = this.#options
    const [why, timeout] = this.#signs.has('ready')
      ? ['The server has not stopped within server.stopTimeout', stopTimeout]
      : ['The server is still starting, and has not stopped', Math.min(stopTimeout, UNREADY_STOP_TIMEOUT)]
    clearTimeout(this.#escalation)
    this.#escalation = setTimeout(() => this.#escalate(why), timeout)
  }

  #escalate(why: string): void {
    clearTimeout(this.#escalation)
    this.#stage = this.#stage === 'SIGTERM' ? 'SIGKILL' : 'SIGTERM'
    this.#options.warn(`${why}: sending ${this.#stage}`)
    signalGroup(this.#child, this.#stage)
    if (this.#stage === 'SIGTERM') this.#escalateLater()
  }

  async #awaitEnd(): Promise<Exit> {
    const child = this.#child
    const drained = new Promise((resolve) => child.once('close', resolve))
    const untether = tether(this.group, this.#options.warn)
    // On Windows a command that was not found ends with an error in place of its exit.
    await new Promise((resolve) => child.once('exit', resolve).on('error', resolve))
    clearTimeout(this.#startDeadline)
    await this.#awaitEmptyGroup()
    untether()
    clearTimeout(this.#escalation)
    const signal = this.#signalSent()
    this.#stage = 'gone'
    // A process that has left the group may hold the pipes open for good.
    await Promise.race([drained, sleep(GRACE, undefined, { ref: false })])
    child.stdout.destroy()
    child.stderr.destroy()
    if (this.#isOverdue) return this.#crash('it was not ready within server.startTimeout')
    return signal ? { kind: 'killed', reason: `it had to be ended with ${signal}` } : this.#judgeExit()
  }

  /** A start script can end before the Java that it started. */
  async #awaitEmptyGroup(): Promise<void> {
    let deadline = performance.now() + GRACE
    while (isGroupAlive(this.#child)) {
      // What is left after `/restart` is the restart script, about to start a second server.
      if (this.#signs.has('restart')) signalGroup(this.#child, 'SIGTERM')
      await sleep(POLL_INTERVAL)
      if (this.#stage === 'SIGTERM') deadline = performance.now() + GRACE
      if (performance.now() < deadline) continue
      // What outlasts SIGKILL is a zombie, which nobody reaps in a container without an init.
      if (this.#stage === 'SIGKILL') return
      this.#escalate('The server has left processes behind')
    }
  }

  #signalSent(): string | undefined {
    return this.#stage.startsWith('SIG') ? this.#stage : undefined
  }

  #judgeExit(): Exit {
    const { exitCode, signalCode } = this.#child
    const error = this.#signs.has('ready') ? undefined : permanentFailure(this.#signs, this.#options)
    if (error) return { kind: 'failed', error }
    if (signalCode) return this.#crash(`it was ended by ${signalCode}`)
    if (exitCode !== 0) return this.#crash(`it exited with status ${exitCode}`)
    if (this.#signs.has('crashed')) return this.#crash('it reported a crash')
    if (!this.#signs.has('ready')) return this.#crash('it exited before it was ready')
    return { kind: this.#signs.has('restart') ? 'restart-requested' : 'stopped' }
  }

  #crash(reason: string): Exit {
    return { kind: 'crashed', reason, lastOutput: this.#lastOutput }
  }
}

function permanentFailure(signs: Map<Sign, string>, { dir, port }: ProcessOptions): RussetError | undefined {
  if (signs.has('eula')) {
    return new RussetError(
      'eula-not-accepted',
      'the EULA has not been accepted; read https://aka.ms/MinecraftEULA and, if you agree, set eula=true',
      { place: join(dir, 'eula.txt') },
    )
  }
  if (signs.has('port-taken')) {
    return new RussetError(
      'port-taken',
      `the server could not open port ${port}; stop what is using it or change server.port, ` +
        'and check server-ip in server.properties',
    )
  }
  const complaint = signs.get('java-too-old')
  if (complaint !== undefined) {
    const wanted = javaWantedIn(complaint)
    return new RussetError(
      'java-too-old',
      `this Java is too old for the server; install ${wanted ? `Java ${wanted} or later` : 'a newer one'}, ` +
        'and name it in server.java or in the start script',
    )
  }
  return undefined
}
