import { codeOf, RussetError } from '../codec/errors.ts'
import type { Address } from '../proxy/options.ts'
import { MinecraftProxy } from '../proxy/proxy.ts'
import { formatAddress } from './config/fields.ts'
import type { Config } from './config/load.ts'
import { runConsoleLine } from './console.ts'
import { Cycle } from './cycle.ts'
import { type LocalServerParts, launchLocalServer } from './local-server.ts'
import type { Log } from './log.ts'
import { createPeeler } from './peeler.ts'
import { attachRemoteServer } from './remote-server.ts'
import { RestartTimer } from './restart-timer.ts'
import { StateFile } from './state-file.ts'

/** All of `russet run` but the terminal: the proxy, the cycle and the schedule, tied together. */
export class Wrapper {
  readonly #listen: Address
  readonly #log: Log
  readonly #proxy: MinecraftProxy
  readonly #cycle: Cycle
  readonly #timer: RestartTimer | undefined

  constructor(config: Config, log: Log, onLine: LocalServerParts['onLine']) {
    const { address } = config.server
    const state = new StateFile(config.stateDir, log.warn)
    const peeler = createPeeler(config, state, log)
    this.#listen = config.listen
    this.#log = log
    this.#proxy = new MinecraftProxy({ ...config.proxy, listen: config.listen, log })
    this.#cycle = new Cycle({
      launch: async () =>
        address
          ? attachRemoteServer(address, log)
          : launchLocalServer({ config: config.server, state, log, onLine }),
      peeler,
      onPhase: peeler.onPhase,
      proxy: this.#proxy,
      log,
    })
    this.#timer = address
      ? undefined
      : new RestartTimer({
          ...config.restart,
          announce: (message) => this.#announce(message),
          restart: () => this.#restart(),
        })
  }

  /** Settles when everything has stopped. */
  async run(): Promise<void> {
    try {
      // First, so that a second Russet on the same folder fails before it touches the server.
      this.#log.info(`Listening on ${formatAddress(await this.#openPort())}`)
      await this.#cycle.run()
    } finally {
      this.#timer?.close()
      await this.#proxy.close('The server has shut down.')
    }
  }

  type(line: string): void {
    if (this.#cycle.phase === 'ended') return
    runConsoleLine({ cycle: this.#cycle, timer: this.#timer, proxy: this.#proxy, log: this.#log }, line)
  }

  shutDown(): void {
    this.#cycle.shutDown()
  }

  async #openPort(): Promise<Address> {
    try {
      return await this.#proxy.listen()
    } catch (cause) {
      if (!(cause instanceof Error) || codeOf(cause.cause) !== 'EADDRINUSE') throw cause
      const reason = 'the port is in use; stop the server or program that has it, or change listen'
      throw new RussetError('port-taken', reason, { place: formatAddress(this.#listen), cause })
    }
  }

  #announce(message: string): void {
    if (this.#cycle.phase === 'running') this.#cycle.send(`say ${message}`)
  }

  #restart(): void {
    if (!this.#cycle.restart())
      this.#log.warn(`No restart now, as the server is not running (status: ${this.#cycle.phase})`)
  }
}
