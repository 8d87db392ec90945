import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Config } from '../app/config/load.ts'
import { claimsFileIn } from '../app/plugins/claims.ts'
import { UsageError } from '../codec/errors.ts'
import type { PeelOptions } from '../peel/peel.ts'
import { DEFAULT_RULES, NOT_GUARDS } from '../peel/rules.ts'
import type { PeelPurpose } from '../plugin/host/decisions.ts'
import { aboveRegionFolder, locate } from '../world/layout.ts'
import { divertConsole, tell } from './output.ts'

/**
 * Lays the flags over the `peel` section of a `russet.yml`. Unless told otherwise that is the file of the server
 * being peeled, so that a peel by hand spares whatever its scheduled ones do.
 */
export async function withSettings(
  flags: PeelOptions,
  dirs: string[],
  config: string | boolean | undefined,
): Promise<PeelOptions> {
  divertConsole()
  const file = typeof config === 'string' ? config : config !== false && configBeside(dirs)
  if (!file) return flags
  const { loadConfig } = await import('../app/config/load.ts')
  const { doubtAboutPlaces } = await import('../server/moving-options.ts')
  const settings = loadConfig(file, process.env).config
  const { peel } = settings
  tell(`Using the peel settings in ${file}`)
  const doubt = doubtAboutPlaces(settings.server)
  if (doubt) tell(`Check that these are the right worlds: ${doubt}`)
  const protectedAreas = await askPlugins(settings, flags.dryRun ? 'preview' : 'peel')
  const dimensions = { ...peel.dimensions }
  for (const [name, rules] of Object.entries(flags.dimensions ?? {})) {
    // Last in order, so that it also wins over another spelling of the same dimension.
    const merged = { ...dimensions[name], ...rules }
    delete dimensions[name]
    dimensions[name] = merged
  }
  const asksForGuard = Object.keys(flags).some(
    (key) => key in DEFAULT_RULES && !NOT_GUARDS.some((other) => other === key),
  )
  return { ...peel, ...(asksForGuard && { exact: false }), ...flags, dimensions, protectedAreas }
}

/** What is protected by the plugins of the server that a world belongs to, if it has any. */
export async function protectedAround(
  dir: string,
  file = configBeside([dir]),
): Promise<PeelOptions['protectedAreas']> {
  if (!file) return undefined
  const { loadConfig } = await import('../app/config/load.ts')
  return askPlugins(loadConfig(file, process.env).config, 'edit')
}

async function askPlugins(settings: Config, purpose: PeelPurpose): Promise<PeelOptions['protectedAreas']> {
  if (settings.plugins.length === 0 && !claimsFileIn(settings.stateDir)) return undefined
  const { protectedByPlugins } = await import('../app/plugins/protection.ts')
  return protectedByPlugins(settings, { debug() {}, info: tell, warn: tell, error: tell }, purpose)
}

function configBeside(dirs: string[]): string | undefined {
  const found = dirs.map((dir) =>
    [dir, ...serverDirsOf(dir)].map((folder) => resolve(folder, 'russet.yml')).find(existsSync),
  )
  if (new Set(found).size <= 1) return found[0]
  throw new UsageError(
    'several-configs',
    'these paths do not share one russet.yml; peel them in turn, or give --config or --no-config',
  )
}

/** None for a path that is no world: the peel says what is wrong with it. */
function serverDirsOf(path: string): string[] {
  try {
    return locate(aboveRegionFolder(resolve(path))).worlds.map(({ serverDir }) => serverDir)
  } catch {
    return []
  }
}
