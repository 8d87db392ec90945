import { z } from 'zod'
import { RussetError } from '../../protocol/errors.ts'
import type { Plugin } from '../api/plugin.ts'

/** It names the data folder. */
export const PLUGIN_NAME = {
  pattern: /^[a-z\d][\w-]{0,63}$/i,
  rule: 'expected a name of up to 64 letters, digits, - and _',
}

const definitionSchema = z.object({
  name: z.string(PLUGIN_NAME.rule).regex(PLUGIN_NAME.pattern, PLUGIN_NAME.rule),
  dependsOn: z.array(z.string('expected the name of a plugin'), 'expected a list of names').optional(),
  config: z.custom((value) => typeof Object(value).parse === 'function', 'expected a zod schema').optional(),
  setup: z.custom((value) => typeof value === 'function', 'expected a function'),
})

/** JavaScript plugins have had no compiler to check them. */
export function checkDefinition(value: unknown): Plugin {
  const [issue] = definitionSchema.safeParse(value).error?.issues ?? []
  if (!issue) return value as Plugin
  const isNoPlugin = issue.path.length === 0 || !('name' in Object(value) || 'setup' in Object(value))
  throw new RussetError(
    'not-a-plugin',
    isNoPlugin || typeof value === 'function'
      ? 'expected a plugin: export default definePlugin({ name, setup })'
      : `the plugin's ${String(issue.path[0])}: ${issue.message}`,
  )
}

/** A plugin that was given no `config` gets its schema's defaults. */
export function parseConfig({ config }: Plugin, input: unknown): unknown {
  return config ? config.parse(input ?? {}) : input
}
