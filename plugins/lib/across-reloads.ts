import type { Host } from 'russet/plugin'

// Global, because a reload evaluates this module anew.
const KEY = Symbol.for('russet.acrossReloads')
const globals = globalThis as { [KEY]?: Map<string, { value: unknown; holders: number }> }

/** A value that a plugin passes on to the copy that replaces it, which is set up before it is disposed. */
export function acrossReloads<T>(host: Host, name: string, create: () => T): T {
  globals[KEY] ??= new Map()
  const entries = globals[KEY]
  const key = `${host.dataDir}\n${name}`
  const entry = entries.get(key) ?? { value: create(), holders: 0 }
  entries.set(key, entry)
  entry.holders++
  host.onDispose(() => {
    if (--entry.holders === 0) entries.delete(key)
  })
  return entry.value as T
}
