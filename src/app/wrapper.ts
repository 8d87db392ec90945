import { stripVTControlCharacters } from 'node:util'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import type { Address } from '../proxy/options.ts'
import { MinecraftProxy } from '../proxy/proxy.ts'
import { GuestList } from '../server/guest-list.ts'
import type { CommandParts } from './commands.ts'
import { formatAddress } from './config/fields.ts'
import type { Config } from './config/load.ts'
import { runConsoleLine } from './console.ts'
import { Cycle } from './cycle.ts'
import type { Server, Task } from './cycle-parts.ts'
import { offerInGame } from './game-commands.ts'
import { runHook } from './hook.ts'
import { remoteIdentity } from './identity/forwarding.ts'
import { type LocalServerParts, launchLocalServer } from './local-server.ts'
import type { Log } from './log.ts'
import { clearOrphan } from './orphan.ts'
import { createPeeler } from './peeler.ts'
import { Plugins } from './plugins/plugins.ts'
import { proxyProtocolFor, publicPortOptions, relayQuery } from './public-port.ts'
import { RealAddresses } from './real-addresses.ts'
import { attachRemoteServer } from './remote-server.ts'
import { RestartTimer } from './restart-timer.ts'
import { Sleeper } from './sleeper.ts'
import { StateFile } from './state-file.ts'
import { Tally } from './tally.ts'
import { worldsOfServer } from './worlds/of-server.ts'
import type { Worlds } from './worlds/worlds.ts'

/** All of `russet run` but the terminal: the proxy, the cycle and the schedule, tied together. */
export class Wrapper {
  readonly tally = new Tally()
  readonly parts: CommandParts & { proxy: MinecraftProxy }
  readonly worlds: Worlds
  #listen: Address
  #onInCharge: (() => void) | undefined
  readonly #addresses: RealAddresses
  readonly #log: Log
  readonly #proxy: MinecraftProxy
  readonly #plugins: Plugins
  readonly #cycle: Cycle
  readonly #timer: RestartTimer | undefined
  readonly #sleeper: Sleeper | undefined

  constructor(config: Config, log: Log, show: LocalServerParts['onLine']) {
    const { address } = config.server
    const state = new StateFile(config.stateDir, log.warn)
    this.#plugins = new Plugins(config, log, (line) => !address && this.#sendForPlugin(line))
    const { host } = this.#plugins
    const announce: typeof host.announce = (name, event) => {
      this.tally.onEvent(name, event)
      return host.announce(name, event)
    }
    const peeler = createPeeler(
      config,
      state,
      log,
      { beforePeel: (purpose) => this.#plugins.beforePeel(purpose), announce },
      (peel) => this.worlds.recordPeel(peel),
    )
    const { worlds, changes } = worldsOfServer({
      config,
      state,
      log,
      peeler,
      plugins: this.#plugins,
      cycle: () => this.#cycle,
    })
    this.worlds = worlds
    const onLine: typeof show = (line, stream) => {
      show(line, stream)
      void host.announce('consoleLine', { line: stripVTControlCharacters(line) })
    }
    this.#listen = config.listen
    this.#log = log
    this.#addresses = new RealAddresses({ config, state, log, proxy: () => this.#proxy })
    this.#proxy = new MinecraftProxy({
      ...config.proxy,
      ...publicPortOptions(config),
      addresses: this.#addresses,
      hooks: host.hooks,
      onWaiting: (joiner) => this.#sleeper?.onWaiting(joiner),
      // Russet is never told that a server run elsewhere has come back.
      hold: config.hold.enabled && !address ? config.hold : undefined,
      listen: config.listen,
      log,
    })
    const hookTask = (key: 'afterStop' | 'beforeStart'): Task | undefined => {
      const { [key]: command, timeout } = config.hooks
      if (!command) return undefined
      return async (signal) => {
        // A backup fails over files that change while it reads them.
        await peeler.rest()
        await runHook({ name: `hooks.${key}`, command, dir: config.server.dir, timeout }, log, signal)
      }
    }
    this.#cycle = new Cycle({
      clearOrphan: async (signal) => {
        await clearOrphan(config.server, state, log, signal)
        this.#onInCharge?.()
      },
      afterStop: hookTask('afterStop'),
      beforeStart: hookTask('beforeStart'),
      launch: async () => {
        const proxyProtocol = proxyProtocolFor(config, log)
        const server = address
          ? attachRemoteServer({ ...address, proxyProtocol }, remoteIdentity(config.proxy, address), log)
          : await launchLocalServer({ config, state, log, onLine, proxyProtocol })
        return this.#follow(server, config.server)
      },
      changes,
      peeler,
      announce,
      onPhase: (phase, goal) => {
        this.tally.onPhase(phase, goal)
        peeler.onPhase(phase, goal)
      },
      proxy: this.#proxy,
      log,
    })
    const isEmpty = (): boolean => this.#proxy.players.length === 0
    this.#timer = address
      ? undefined
      : new RestartTimer({
          ...config.restart,
          isEmpty,
          announce: (message) => this.#announce(message),
          restart: () => this.#restart(),
        })
    const { whenEmptyFor } = config.sleep
    if (whenEmptyFor !== undefined) {
      const guests = new GuestList(config.server.dir, log.warn)
      this.#sleeper = new Sleeper({ whenEmptyFor, cycle: this.#cycle, isEmpty, guests, log })
    }
    this.parts = {
      cycle: this.#cycle,
      timer: this.#timer,
      proxy: this.#proxy,
      plugins: this.#plugins,
    }
    offerInGame(this.parts, log)
  }

  /** Where players connect. */
  get listen(): Address {
    return this.#listen
  }

  /** Settles when everything has stopped. `onInCharge` is called once no other Russet can have this folder. */
  async run(onInCharge?: () => void): Promise<void> {
    this.#onInCharge = onInCharge
    try {
      // First, so that a second Russet on the same folder fails before it touches the server.
      this.#listen = await this.#openPort()
      this.#log.info(`Listening on ${formatAddress(this.#listen)}`)
      // Nobody is let in before the cycle runs.
      await this.#plugins.start()
      await this.#cycle.run()
    } finally {
      this.#timer?.close()
      this.#sleeper?.close()
      await this.#proxy.close('The server has shut down.')
      await this.#plugins.close()
      await this.worlds.close()
    }
  }

  /** Returns false if the line was not acted on. The log says why. */
  type(typed: string): boolean {
    const line = this.#addresses.translate(typed)
    if (line === undefined || this.#cycle.phase === 'ended') return false
    return runConsoleLine(this.parts, this.#log, line)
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

  /** Adds what the public port does for as long as this server runs. */
  #follow(server: Server, settings: Config['server']): Server {
    const log = this.#log
    const ready = server.ready.then(async (backend) => {
      if (!settings.address)
        relayQuery(settings, this.#listen, server.exited, log).catch((error) => log.warn(messageOf(error)))
      await this.#addresses.follow(server, backend)
      return backend
    })
    return { ...server, ready }
  }

  #sendForPlugin(command: string): boolean {
    const line = this.#addresses.translate(command)
    return line === undefined || this.#cycle.send(line)
  }

  #announce(message: string): void {
    if (this.#cycle.phase === 'running') this.#cycle.send(`say ${message}`)
  }

  #restart(): void {
    if (!this.#cycle.restart())
      this.#log.warn(`No restart now, as the server is not running (status: ${this.#cycle.phase})`)
  }
}
