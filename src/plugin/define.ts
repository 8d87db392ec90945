import type { Plugin } from './api/plugin.ts'
import type { PlayerScope, Scope, Service } from './api/services.ts'

const collections = new Set<Set<Service<unknown>>>()

/** What a plugin's file exports as its default. */
export function definePlugin<Config = unknown>(plugin: Plugin<Config>): Plugin<Config> {
  return plugin
}

/** One instance for each player, disposed when that player leaves. */
export function defineScoped<T>(name: string, create: (scope: PlayerScope) => T): Service<T> {
  return define({ name, lifetime: 'scoped', create })
}

/** One instance, disposed with its plugin. */
export function defineSingleton<T>(name: string, create: (scope: Scope) => T): Service<T> {
  return define({ name, lifetime: 'singleton', create })
}

/** A new instance at each `get`, which lives in the scope that asked for it. */
export function defineTransient<T>(name: string, create: (scope: Scope) => T): Service<T> {
  return define({ name, lifetime: 'transient', create })
}

/** Notes the services defined during `run`. Since `player.get` cannot tell who calls it, that is whose they are. */
export async function collectServices<T>(
  collection: Set<Service<unknown>>,
  run: () => T | Promise<T>,
): Promise<T> {
  collections.add(collection)
  try {
    return await run()
  } finally {
    collections.delete(collection)
  }
}

function define<T>(parts: Pick<Service<T>, 'name' | 'lifetime' | 'create'>): Service<T> {
  const service = parts as Service<T>
  for (const collection of collections) collection.add(service)
  return service
}
