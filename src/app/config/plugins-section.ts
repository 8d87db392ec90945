import { z } from 'zod'
import * as field from './fields.ts'

export interface PluginEntry {
  use: string
  config?: unknown
  /** The file and the line of a key within this entry. */
  placeOf(path: PropertyKey[]): string
}

const USE = 'expected a path, a package or a shipped plugin'
const use = z.string(USE).regex(/^[^\0]+$/, USE)
const entry = z.union(
  [use, z.strictObject({ use, config: z.unknown().optional() })],
  `${USE}, or the keys "use:" and "config:"`,
)

export const plugins = z
  .array(entry, 'expected a list, with "- " before each plugin')
  .prefault([])
  .describe(
    'Each is a path, a package or a shipped plugin, or `{ use: …, config: … }`. See [Plugins](plugins.md).',
  )

export const watchPlugins = field.flag
  .prefault(false)
  .describe('Reload the plugins whenever one of their files, or this file, is saved.')
