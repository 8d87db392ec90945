import { messageOf, RussetError } from '../../protocol/errors.ts'
import type { PlayerLink, ProxyHooks } from '../../proxy/hooks.ts'
import type { Command } from '../api/commands.ts'
import type { Events } from '../api/events.ts'
import type { PacketSubscriber, RawPacket } from '../api/packets.ts'
import type { Player } from '../api/player.ts'
import type { Service } from '../api/services.ts'
import type { Unsubscribe } from '../api/subscription.ts'
import { CommandRegistry } from '../commands/registry.ts'
import { ConnectedPlayer } from '../connected-player.ts'
import { watchPluginMessages } from '../game/plugin-messages.ts'
import type { Owner } from '../owner.ts'
import { PacketBus } from '../packets/bus.ts'
import { type Claimant, Decisions, type PeelDecision, type PeelPurpose } from './decisions.ts'
import { EventBus, type EventName } from './event-bus.ts'
import { Generation, type Surroundings } from './generation.ts'
import { describeFailure, type LoadedPlugin, type PluginSource, placeIn } from './loaded-plugin.ts'

export interface HostSurroundings extends Surroundings {
  /** By UUID, or by name for someone whose UUID is not known. */
  isOperator(who: Claimant): boolean
}

export type Announcement = Extract<EventName, `server${string}` | 'afterPeel' | 'consoleLine'>

/** Runs plugins. It knows no files and no sockets: it is handed loaded plugins, and links to players. */
export class PluginHost {
  readonly hooks: ProxyHooks
  readonly #surroundings: HostSurroundings
  readonly #packets: PacketBus
  readonly #events = new EventBus((name, isWanted) => this.#onInterest(name, isWanted))
  readonly #commands: CommandRegistry
  readonly #decisions: Decisions
  readonly #players = new Map<PlayerLink, Player>()
  readonly #departures = new Map<Player, Promise<void>>()
  /** The one at work comes first. During a reload there is a second, which is being set up or disposed. */
  #generations: Generation[] = []
  #changes: Promise<unknown> = Promise.resolve()
  #handover: Promise<void> | undefined
  #onLoaded!: () => void
  /** The port opens before the first plugins are there, and no login may slip past them meanwhile. */
  readonly #firstLoad = new Promise<void>((resolve) => {
    this.#onLoaded = resolve
  })
  #stopWatchingMessages: Unsubscribe | undefined

  constructor(surroundings: HostSurroundings) {
    this.#surroundings = surroundings
    this.#packets = new PacketBus({ log: surroundings.log })
    this.#commands = new CommandRegistry(this.#ownSubscriber(), () => this.players)
    this.#decisions = new Decisions({
      ...surroundings,
      events: this.#events,
      plugins: () => this.plugins,
      settled: () => this.#settled(),
    })
    this.hooks = {
      status: (visitor, read) => this.#decisions.status(visitor, read),
      preLogin: (attempt) => this.#decisions.preLogin(attempt),
      login: (attempt) => this.#decisions.login(attempt),
      onJoin: (link) => this.#onJoin(link),
      onLeave: (link) => this.#onLeave(link),
      onStateChange: (link) => {
        const player = this.#players.get(link)
        if (player) void this.#events.emit('stateChange', { player, state: link.state })
      },
      onClientReset: (link) => {
        const player = this.#players.get(link)
        if (player) void this.#events.emit('clientReset', { player })
      },
    }
  }

  get players(): Player[] {
    return [...this.#players.values()]
  }

  get plugins(): readonly LoadedPlugin[] {
    return this.#generations[0]?.plugins ?? []
  }

  /** Replaces all plugins. If that rejects, those that were running still are. */
  load(sources: readonly PluginSource[]): Promise<void> {
    const change = this.#changes.then(() => this.#replace(sources))
    this.#changes = change.catch(() => {})
    return change
  }

  async close(): Promise<void> {
    await Promise.all(this.#departures.values())
    await this.load([])
  }

  /** Resolves when the handlers are done. Undefined if they are already. */
  announce<Name extends Announcement>(name: Name, event: Events[Name]): Promise<void> | undefined {
    if (name === 'consoleLine') return this.#events.emit(name, event)
    const tell = () => this.#decisions.announce(name, event)
    return this.#handover ? this.#settled().then(tell) : tell()
  }

  /** For a command of Russet's, which outlasts every reload. */
  registerOwnCommand(command: Command): void {
    this.#commands.register(command, this.#ownOwner())
  }

  /** Shows Russet itself one player's packets, as the plugins have left them. It outlasts every reload. */
  watchPackets(player: Player, onPacket: (packet: RawPacket) => void): Unsubscribe {
    return this.#ownSubscriber(player).onPacket(onPacket, { order: 'monitor' })
  }

  beforePeel(purpose: PeelPurpose): Promise<PeelDecision> {
    return this.#decisions.beforePeel(purpose)
  }

  get unfinishedWork(): string | undefined {
    return this.#decisions.unfinishedWork
  }

  /** For an exception or rejection that nothing caught. */
  reportStray(error: unknown): void {
    const culprit = this.plugins.find(({ source }) => placeIn(error, source.files))
    if (culprit) culprit.reportFailure('code that Russet did not call', error)
    else {
      const trace = error instanceof Error ? String(error.stack) : describeFailure(error, [])
      this.#surroundings.log.error(`Nothing caught this error, which may be a plugin's: ${trace}`)
    }
  }

  async #replace(sources: readonly PluginSource[]): Promise<void> {
    const old = this.#generations
    const next = new Generation(sources, {
      ...this.#surroundings,
      events: this.#events,
      packets: this.#packets,
      registerCommand: (command, owner) => this.#commands.register(command, owner),
      players: () => this.players,
      isPresent: (player) => player.isOnline || this.#departures.has(player),
    })
    this.#generations = [...old, next]
    try {
      await next.setUp()
    } catch (error) {
      this.#generations = old
      throw error
    }
    this.#generations = [next, ...old]
    this.#handover = this.#handOver(old, next)
    await this.#handover
    this.#handover = undefined
    this.#onLoaded()
  }

  /** No packet or event comes between the last that the old plugins hear and the first that the new do. */
  async #handOver(old: Generation[], next: Generation): Promise<void> {
    const unloaded = Promise.all(old.map((generation) => generation.unload()))
    next.activate()
    this.#commands.refresh()
    await unloaded
    this.#generations = [next]
    await next.start()
  }

  async #settled(): Promise<void> {
    await this.#firstLoad
    while (this.#handover) await this.#handover
  }

  #onJoin(link: PlayerLink): ReturnType<ProxyHooks['onJoin']> {
    const isOperator = () => this.#surroundings.isOperator(link)
    const player: ConnectedPlayer = new ConnectedPlayer(link, this.#packets, {
      get: (service) => this.#serviceOf(player, service),
      isOperator,
      hasPermission: (permission) => this.#decisions.permission(player, permission),
    })
    this.#players.set(link, player)
    this.#generations[0]?.welcome(player)
    void this.#events.emit('join', { player })
    return player.interceptor
  }

  #onLeave(link: PlayerLink): void {
    const player = this.#players.get(link)
    if (!player) return
    this.#players.delete(link)
    const depart = async (): Promise<void> => {
      await this.#events.emit('leave', { player })
      await Promise.all(this.#generations.map(({ container }) => container.release(player)))
      this.#departures.delete(player)
    }
    // A placeholder, because the player has to count as departing while the first handler runs.
    this.#departures.set(player, Promise.resolve())
    this.#departures.set(player, depart())
  }

  #serviceOf<T>(player: Player, service: Service<T>): T {
    const generations = this.#generations
    const { container, plugins } = generations.find((it) => it.container.ownerOf(service)) ?? generations[0]!
    const plugin = container.ownerOf(service) ?? plugins.at(-1)
    if (!plugin) throw new RussetError('plugin-unloaded', `the plugin of ${service.name} has been unloaded`)
    return container.getFor(player, service, plugin)
  }

  #onInterest(name: EventName, isWanted: boolean): void {
    if (name !== 'pluginMessage') return
    this.#stopWatchingMessages?.()
    this.#stopWatchingMessages = isWanted
      ? watchPluginMessages(this.#ownSubscriber(), (event, checkpoint) =>
          this.#events.emit('pluginMessage', event, { checkpoint }),
        )
      : undefined
  }

  #ownSubscriber(player?: Player): PacketSubscriber {
    return this.#packets.subscriberFor({ ...this.#ownOwner(), player }, (unsubscribe) => unsubscribe)
  }

  #ownOwner(): Owner {
    return {
      pluginName: 'russet',
      player: undefined,
      isActive: true,
      reportFailure: (during, error) =>
        this.#surroundings.log.error(`Russet failed in ${during}: ${messageOf(error)}`),
    }
  }
}
