import { RussetError } from '../../protocol/errors.ts'
import type { Player } from '../api/player.ts'
import type { Scope, Service } from '../api/services.ts'
import { disposeInReverse, Lifetime } from './lifetime.ts'
import type { LoadedPlugin } from './loaded-plugin.ts'
import { type Buses, createScope } from './scope.ts'

type AnyService = Service<unknown>

/** The services of one player, or the singletons. */
class Shelf {
  readonly instances = new Map<AnyService, unknown>()
  /** In the order in which they were completed. */
  lifetimes: Lifetime[] = []
  isClosed = false
}

/** Who asks for a service. `chain` leads from the plugin or service that owns the lifetime to the asker. */
interface Asker {
  lifetime: Lifetime
  chain: string[]
}

/** Makes, keeps and disposes the services of plugins that were loaded together. */
export class Container {
  readonly #buses: Buses
  readonly #isPresent: (player: Player) => boolean
  readonly #owners = new Map<AnyService, LoadedPlugin>()
  readonly #disposed = new Set<LoadedPlugin>()
  readonly #singletons = new Shelf()
  /** Weak, because a handler that was waiting when its player left may still ask. */
  readonly #shelves = new WeakMap<Player, Shelf>()
  readonly #present = new Set<Shelf>()
  readonly #underway: { service: AnyService; player: Player | undefined }[] = []

  /** `isPresent` holds from a player's joining until the handlers of `leave` are done. */
  constructor(buses: Buses, isPresent: (player: Player) => boolean) {
    this.#buses = buses
    this.#isPresent = isPresent
  }

  ownerOf(service: AnyService): LoadedPlugin | undefined {
    return this.#owners.get(service)
  }

  assign(service: AnyService, plugin: LoadedPlugin): void {
    this.#owners.set(checked(service), plugin)
  }

  /** The scope of a plugin itself. It is disposed before the singletons that were made while `use` ran. */
  async withPluginScope(
    plugin: LoadedPlugin,
    use: (scope: Scope, lifetime: Lifetime) => Promise<void>,
  ): Promise<void> {
    const lifetime = new Lifetime(plugin, undefined)
    try {
      await use(this.#scopeFor({ lifetime, chain: [`the plugin ${plugin.name}`] }), lifetime)
    } finally {
      this.#singletons.lifetimes.push(lifetime)
    }
  }

  /** A service that nobody owns becomes `plugin`'s. */
  getFor<T>(player: Player, service: Service<T>, plugin: LoadedPlugin): T {
    if (checked(service).lifetime !== 'transient') return this.#shared(service, player, plugin)
    return this.#make(service, player, this.#ownerInUse(service, plugin))
  }

  async release(player: Player): Promise<void> {
    const shelf = this.#shelfOf(player)
    shelf.isClosed = true
    await disposeInReverse(shelf.lifetimes)
    this.#present.delete(shelf)
  }

  /** Players' services go first, since they use the singletons. */
  async dispose(plugins: readonly LoadedPlugin[]): Promise<void> {
    const take = (shelf: Shelf): Lifetime[] => {
      const taken = shelf.lifetimes.filter(({ plugin }) => plugins.includes(plugin))
      shelf.lifetimes = shelf.lifetimes.filter(({ plugin }) => !plugins.includes(plugin))
      for (const lifetime of taken) lifetime.close()
      return taken
    }
    const singletons = take(this.#singletons)
    await Promise.all([...this.#present].map(take).map(disposeInReverse))
    await disposeInReverse(singletons)
    for (const plugin of plugins) this.#disposed.add(plugin)
  }

  #scopeFor(asker: Asker): Scope {
    return createScope(asker.lifetime, this.#buses, (service) => this.#get(checked(service), asker))
  }

  #get<T>(service: Service<T>, { lifetime, chain }: Asker): T {
    if (service.lifetime === 'transient')
      return this.#create(service, { lifetime, chain: [...chain, labelOf(service)] })
    if (service.lifetime === 'scoped' && !lifetime.player) {
      const path = [...chain, labelOf(service)].join(' -> ')
      const reason = `a scoped service needs a player, and there is none in ${path}; use player.get`
      throw new RussetError('scoped-without-player', reason)
    }
    return this.#shared(service, lifetime.player, lifetime.plugin)
  }

  #shared<T>(service: Service<T>, asking: Player | undefined, plugin: LoadedPlugin): T {
    const owner = this.#ownerInUse(service, plugin)
    const player = service.lifetime === 'scoped' ? asking : undefined
    const { instances } = this.#shelfOf(player)
    if (!instances.has(service)) instances.set(service, this.#make(service, player, owner))
    return instances.get(service) as T
  }

  #ownerInUse(service: AnyService, plugin: LoadedPlugin): LoadedPlugin {
    if (!this.#owners.has(service)) this.#owners.set(service, plugin)
    const owner = this.#owners.get(service)!
    // While it is being disposed, the plugin itself may still ask.
    if (owner.state !== 'off' || !this.#disposed.has(owner)) return owner
    throw new RussetError(
      'plugin-off',
      `${labelOf(service)} is of the plugin ${owner.name}, which is switched off`,
    )
  }

  #make<T>(service: Service<T>, player: Player | undefined, owner: LoadedPlugin): T {
    const shelf = this.#shelfOf(player)
    const lifetime = new Lifetime(owner, player)
    let isKept = false
    try {
      const instance = this.#create(service, { lifetime, chain: [labelOf(service)] })
      isKept = !shelf.isClosed && owner.state !== 'off' && owner.state !== 'unloaded'
      return instance
    } finally {
      if (isKept) shelf.lifetimes.push(lifetime)
      else void lifetime.dispose()
    }
  }

  #create<T>(service: Service<T>, asker: Asker): T {
    const { player } = asker.lifetime
    const start = this.#underway.findIndex((step) => step.service === service && step.player === player)
    if (start !== -1) {
      const names = [...this.#underway.slice(start).map((step) => step.service.name), service.name]
      throw new RussetError('service-cycle', `services need each other: ${names.join(' -> ')}`)
    }
    this.#underway.push({ service, player })
    try {
      return service.create(this.#scopeFor(asker) as never)
    } finally {
      this.#underway.pop()
    }
  }

  #shelfOf(player: Player | undefined): Shelf {
    if (!player) return this.#singletons
    let shelf = this.#shelves.get(player)
    if (shelf) return shelf
    shelf = new Shelf()
    this.#shelves.set(player, shelf)
    shelf.isClosed = !this.#isPresent(player)
    if (!shelf.isClosed) this.#present.add(shelf)
    return shelf
  }
}

function labelOf({ lifetime, name }: AnyService): string {
  return `${name} (${lifetime})`
}

function checked<T>(service: Service<T>): Service<T> {
  if (typeof service?.create === 'function') return service
  const reason = `expected a service made by defineScoped, defineSingleton or defineTransient, not ${typeof service}`
  throw new RussetError('not-a-service', reason)
}
