// From the entries under `plugins:` to plugins that are ready to be set up.
import { z } from 'zod'
import { messageOf, RussetError, UsageError } from '../../codec/errors.ts'
import { nearest } from '../../codec/nearest.ts'
import type { Plugin } from '../../plugin/api/plugin.ts'
import type { Service } from '../../plugin/api/services.ts'
import { collectServices } from '../../plugin/define.ts'
import { checkDefinition, parseConfig } from '../../plugin/host/definition.ts'
import { describeFailure, type PluginSource } from '../../plugin/host/loaded-plugin.ts'
import type { PluginEntry } from '../config/plugins-section.ts'
import { locatePlugins } from './locate.ts'
import type { Modules } from './modules.ts'

interface Mistake {
  path: PropertyKey[]
  problem: string
}

/** Throws at the first plugin that cannot be loaded, and with the mistakes in all their configurations. */
export async function readSources(
  entries: PluginEntry[],
  base: string,
  modules: Modules,
): Promise<PluginSource[]> {
  const located = entries.flatMap((entry) => filesOf(entry, base, modules).map((file) => ({ entry, file })))
  const entryFiles = located.map(({ file }) => file)
  modules.expect(entryFiles)

  const sources: PluginSource[] = []
  const mistakes: string[] = []
  for (const { entry, file } of located) {
    const taken = new Set([...modules.files, ...entryFiles])
    const services = new Set<Service<unknown>>()
    const definition = await collectServices(services, () => definitionIn(file, modules))
    const files = [file, ...[...modules.files].filter((other) => !taken.has(other))]
    const { config, found } = configFor(definition, entry.config)
    for (const { path, problem } of found) {
      const key = z.core.toDotPath(['config', ...path])
      mistakes.push(
        `${entry.placeOf(['config', ...path])}: the plugin ${definition.name}: ${key}: ${problem}`,
      )
    }
    sources.push({ definition, config, files, services })
  }
  if (mistakes.length > 0) throw new UsageError('bad-config', mistakes.join('\n'))
  return sources
}

function filesOf({ use, config, placeOf }: PluginEntry, base: string, modules: Modules): string[] {
  try {
    const files = locatePlugins(use, base, modules)
    if (files.length === 1 || config === undefined) return files
    throw new Error(`${use} holds several plugins; to configure them, list them one by one`)
  } catch (cause) {
    throw new UsageError('plugin-not-found', messageOf(cause), { place: placeOf([]), cause })
  }
}

function definitionIn(file: string, modules: Modules): Plugin {
  try {
    return checkDefinition(modules.load(file))
  } catch (cause) {
    const reason = describeFailure(cause, [...modules.files])
    throw new RussetError('plugin-load-failed', reason, { place: file, cause })
  }
}

function configFor(definition: Plugin, input: unknown): { config: unknown; found: Mistake[] } {
  const unknownKeys = unknownKeysIn(input, definition.config, [])
  try {
    return { config: parseConfig(definition, input), found: unknownKeys }
  } catch (error) {
    // By its shape, since the schema may come from the plugin's own copy of zod.
    const { issues } = Object(error) as { issues?: z.core.$ZodIssue[] }
    const found = Array.isArray(issues)
      ? issues.flatMap(mistakesIn)
      : [{ path: [], problem: messageOf(error) }]
    const isNew = ({ path }: Mistake) => !unknownKeys.some((other) => other.path.join() === path.join())
    return { config: undefined, found: [...unknownKeys, ...found.filter(isNew)] }
  }
}

function mistakesIn(issue: z.core.$ZodIssue): Mistake[] {
  const path = issue.path ?? []
  if (issue.code !== 'unrecognized_keys') return [{ path, problem: issue.message }]
  return issue.keys.map((key) => ({ path: [...path, key], problem: 'unknown key' }))
}

/** `z.object` drops the keys that it does not know, which would hide a misspelt one. */
function unknownKeysIn(input: unknown, schema: unknown, path: string[]): Mistake[] {
  if (typeof input !== 'object' || input === null || Array.isArray(input)) return []
  if (schema instanceof z.ZodType && 'innerType' in schema.def)
    return unknownKeysIn(input, schema.def.innerType, path)
  if (!(schema instanceof z.ZodObject)) return []
  const { shape, catchall } = schema.def
  const known = Object.keys(shape)
  return Object.entries(input).flatMap(([key, value]) => {
    if (known.includes(key)) return unknownKeysIn(value, shape[key], [...path, key])
    if (known.length === 0 || (catchall && !(catchall instanceof z.ZodNever))) return []
    const closest = nearest(key, known)
    const advice = closest.isClose ? `did you mean ${closest.name}?` : `expected one of ${known.join(', ')}`
    return [{ path: [...path, key], problem: `unknown key; ${advice}` }]
  })
}
