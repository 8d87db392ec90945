import { RussetError } from '../../protocol/errors.ts'
import type { PluginSource } from './loaded-plugin.ts'

/** As listed, except that each plugin comes after those that it depends on. */
export function inSetupOrder(sources: readonly PluginSource[]): PluginSource[] {
  const byName = new Map<string, PluginSource>()
  for (const source of sources) {
    // Two names that differ in case would share a data folder on Windows and macOS.
    const name = source.definition.name.toLowerCase()
    if (byName.has(name)) throw new RussetError('duplicate-plugin', `two plugins are called ${name}`)
    byName.set(name, source)
  }
  const ordered = new Set<PluginSource>()
  const visit = (source: PluginSource, path: string[]): void => {
    if (ordered.has(source)) return
    const { name, dependsOn = [] } = source.definition
    if (path.includes(name)) {
      const cycle = [...path.slice(path.indexOf(name)), name].join(' -> ')
      throw new RussetError('plugin-cycle', `plugins depend on each other: ${cycle}`)
    }
    for (const other of dependsOn) {
      const needed = byName.get(other.toLowerCase())
      if (needed?.definition.name !== other)
        throw new RussetError(
          'missing-plugin',
          `the plugin ${name} depends on ${other}, which is not under plugins`,
        )
      visit(needed, [...path, name])
    }
    ordered.add(source)
  }
  for (const source of sources) visit(source, [])
  return [...ordered]
}
