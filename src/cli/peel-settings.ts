import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { UsageError } from '../codec/errors.ts'
import { printable } from '../codec/wording.ts'
import type { PeelOptions } from '../peel/peel.ts'
import { DEFAULT_RULES } from '../peel/rules.ts'

/**
 * Lays the flags over the `peel` section of a `russet.yml`. Unless told otherwise that is the file of the server
 * being peeled, so that a peel by hand spares whatever its scheduled ones do.
 */
export async function withSettings(
  flags: PeelOptions,
  dirs: string[],
  config: string | boolean | undefined,
): Promise<PeelOptions> {
  const file = typeof config === 'string' ? config : config !== false && configBeside(dirs)
  if (!file) return flags
  const { loadConfig } = await import('../app/config/load.ts')
  const { peel } = loadConfig(file, process.env).config
  process.stderr.write(`Using the peel settings in ${printable(file)}\n`)
  const dimensions = { ...peel.dimensions }
  for (const [name, rules] of Object.entries(flags.dimensions ?? {})) {
    // Last in order, so that it also wins over another spelling of the same dimension.
    const merged = { ...dimensions[name], ...rules }
    delete dimensions[name]
    dimensions[name] = merged
  }
  const asksForGuard = Object.keys(flags).some((key) => key !== 'minInhabited' && key in DEFAULT_RULES)
  return { ...peel, ...(asksForGuard && { exact: false }), ...flags, dimensions }
}

function configBeside(dirs: string[]): string | undefined {
  const found = dirs.map((dir) =>
    [dir, join(dir, '..')].map((folder) => resolve(folder, 'russet.yml')).find(existsSync),
  )
  if (new Set(found).size <= 1) return found[0]
  throw new UsageError(
    'several-configs',
    'these paths do not share one russet.yml; peel them in turn, or give --config or --no-config',
  )
}
