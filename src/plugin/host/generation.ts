import { RussetError } from '../../protocol/errors.ts'
import type { Command } from '../api/commands.ts'
import type { Player } from '../api/player.ts'
import type { Host } from '../api/plugin.ts'
import type { Log, Scope, Service } from '../api/services.ts'
import type { Unsubscribe } from '../api/subscription.ts'
import { collectServices } from '../define.ts'
import type { Owner } from '../owner.ts'
import { Container } from './container.ts'
import type { Lifetime } from './lifetime.ts'
import { describeFailure, LoadedPlugin, type PluginSource } from './loaded-plugin.ts'
import { inSetupOrder } from './order.ts'
import { SETUP_TIMEOUT, within } from './patience.ts'
import type { Buses } from './scope.ts'

/** What plugins reach beyond the proxy. */
export interface Surroundings {
  log: Log
  /** Makes the folder if it is not there. */
  dataDirOf(pluginName: string): string
  /** Is given one line. False if no server hears it. */
  runServerCommand(line: string): boolean
}

export interface GenerationParts extends Surroundings, Buses {
  registerCommand(command: Command, owner: Owner): Unsubscribe
  players(): readonly Player[]
  isPresent(player: Player): boolean
}

const LINE_BREAKERS = /[\p{Cc}\p{Zl}\p{Zp}]+/gu

/** Plugins that were loaded together. They share modules and services, and so are replaced together. */
export class Generation {
  readonly plugins: LoadedPlugin[]
  readonly container: Container
  readonly #parts: GenerationParts
  readonly #madeAtJoin = new Map<Service<unknown>, LoadedPlugin>()
  readonly #starters: { plugin: LoadedPlugin; callback: () => unknown }[] = []
  #disposals: Promise<unknown> = Promise.resolve()
  #hasStarted = false

  constructor(sources: readonly PluginSource[], parts: GenerationParts) {
    this.#parts = parts
    this.container = new Container(parts, parts.isPresent)
    this.plugins = inSetupOrder(sources).map((source) => {
      const plugin: LoadedPlugin = new LoadedPlugin(source, parts.log, (why) => this.#switchOff(plugin, why))
      for (const service of source.services) this.container.assign(service, plugin)
      return plugin
    })
  }

  /** Until `activate`, the plugins hear nothing. If one fails, all are disposed. */
  async setUp(): Promise<void> {
    for (const plugin of this.plugins) {
      const { definition, files, services } = plugin.source
      try {
        await this.container.withPluginScope(plugin, (scope, lifetime) => {
          const host = this.#hostFor(scope, lifetime)
          return collectServices(services, () => within(SETUP_TIMEOUT, definition.setup(host)))
        })
      } catch (cause) {
        await this.unload()
        const reason = `the plugin ${plugin.name} failed in setup: ${describeFailure(cause, files)}`
        throw new RussetError('plugin-setup-failed', reason, { cause })
      }
      for (const service of services)
        if (!this.container.ownerOf(service)) this.container.assign(service, plugin)
    }
  }

  activate(): void {
    for (const plugin of this.plugins) plugin.state = 'running'
    for (const player of this.#parts.players()) this.welcome(player)
  }

  async start(): Promise<void> {
    for (const { plugin, callback } of this.#starters) await this.#start(plugin, callback)
    this.#hasStarted = true
  }

  welcome(player: Player): void {
    for (const [service, plugin] of this.#madeAtJoin) this.#makeFor(player, service, plugin)
  }

  /** The plugins hear nothing more from this moment on. */
  async unload(): Promise<void> {
    const plugins = this.plugins.filter(({ state }) => state !== 'off')
    for (const plugin of plugins) plugin.state = 'unloaded'
    await Promise.all([this.container.dispose(plugins), this.#disposals])
  }

  #hostFor(scope: Scope, lifetime: Lifetime): Host {
    const { plugin } = lifetime
    const parts = this.#parts
    return {
      ...scope,
      config: plugin.source.config,
      get dataDir() {
        return parts.dataDirOf(plugin.name)
      },
      get players() {
        return parts.players()
      },
      provide: (service) => this.#provide(service, plugin, scope),
      onStart: (callback) => {
        if (this.#hasStarted) void this.#start(plugin, callback)
        else this.#starters.push({ plugin, callback })
      },
      command: (command) => lifetime.track(parts.registerCommand(command as Command, lifetime)),
      runServerCommand: (command) => parts.runServerCommand(command.replace(LINE_BREAKERS, ' ')),
    }
  }

  #provide(service: Service<unknown>, plugin: LoadedPlugin, scope: Scope): void {
    // A service of a plugin that is set up already stays that plugin's.
    const owner = this.container.ownerOf(service)
    const isTaken = owner !== undefined && this.plugins.indexOf(owner) < this.plugins.indexOf(plugin)
    if (!isTaken) this.container.assign(service, plugin)
    if (service.lifetime === 'singleton') scope.get(service)
    if (service.lifetime !== 'scoped') return
    this.#madeAtJoin.set(service, isTaken ? owner : plugin)
    for (const player of this.#parts.players()) this.#makeFor(player, service, plugin)
  }

  #makeFor(player: Player, service: Service<unknown>, plugin: LoadedPlugin): void {
    if (plugin.state !== 'running') return
    try {
      this.container.getFor(player, service, plugin)
    } catch (error) {
      plugin.reportFailure(`the service ${service.name}`, error)
    }
  }

  async #start(plugin: LoadedPlugin, callback: () => unknown): Promise<void> {
    try {
      if (plugin.state === 'running') await within(SETUP_TIMEOUT, callback())
    } catch (error) {
      plugin.logFailure('onStart', error)
      if (plugin.state === 'running') this.#switchOff(plugin, 'it could not start')
    }
  }

  #switchOff(culprit: LoadedPlugin, why: string): void {
    const off: LoadedPlugin[] = []
    for (const plugin of this.plugins) {
      const lost = off.find(({ name }) => plugin.source.definition.dependsOn?.includes(name))
      if (plugin.state !== 'running' || (plugin !== culprit && !lost)) continue
      plugin.state = 'off'
      off.push(plugin)
      const reason = lost ? `it depends on ${lost.name}` : why
      const notice = `The plugin ${plugin.name} is switched off until "russet plugins reload", as ${reason}`
      this.#parts.log.error([notice, ...consequencesOfLosing(plugin)].join('. '))
    }
    this.#disposals = Promise.all([this.#disposals, this.container.dispose(off)])
  }
}

function consequencesOfLosing({ decides }: LoadedPlugin): string[] {
  return [
    ...(decides.has('preLogin') || decides.has('login') ? ['Until then nobody can log in'] : []),
    ...(decides.has('beforePeel') || decides.has('serverStopped') ? ['Until then nothing is peeled'] : []),
  ]
}
