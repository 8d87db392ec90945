// From what `russet.yml` says to the files to load.
import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { UsageError } from '../../codec/errors.ts'
import { nearest } from '../../codec/nearest.ts'
import { isFolder } from '../../world/layout.ts'
import type { Modules } from './modules.ts'

const SHIPPED = fileURLToPath(new URL('../../../plugins', import.meta.url))
const SCRIPT = /\.[cm]?[jt]s$/
/** Also what macOS leaves beside a file, and helpers that are marked as such. */
const NOT_A_PLUGIN = /^[._]|\.(?:d|test|spec|config)\.[cm]?[jt]s$/

/** One file, or for a folder of plugins one for each. `base` is the folder of `russet.yml`. */
export function locatePlugins(use: string, base: string, modules: Modules): string[] {
  const shipped = scriptsIn(SHIPPED).map((file) => file.replace(SCRIPT, ''))
  if (shipped.includes(use)) return [realpathSync(join(SHIPPED, `${use}.ts`))]

  // A configuration that was written on Windows goes on working in a container.
  const path = resolve(base, use.replaceAll('\\', '/'))
  const isPath = use.startsWith('.') || isAbsolute(use) || existsSync(path)
  const found = isFolder(path) ? filesOfFolder(path, modules) : [modules.resolve(isPath ? path : use)]
  if (found[0] !== undefined) return found.map((file) => realpathSync(file!))

  const closest = nearest(use, shipped)
  const advice = closest.isClose
    ? `did you mean ${closest.name}?`
    : `those that ship are ${shipped.join(', ')}`
  throw new UsageError(
    'plugin-not-found',
    isPath || SCRIPT.test(use)
      ? `there is no plugin at ${path}`
      : `${use} is neither a shipped plugin nor a package installed in ${base}; ${advice}`,
  )
}

function filesOfFolder(dir: string, modules: Modules): string[] {
  const entry = modules.entryOf(dir)
  return entry ? [entry] : scriptsIn(dir).map((file) => join(dir, file))
}

function scriptsIn(dir: string): string[] {
  return readdirSync(dir)
    .filter((name) => SCRIPT.test(name) && !NOT_A_PLUGIN.test(name))
    .sort()
}
