import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { inspect } from 'node:util'
import { z } from 'zod'
import { UsageError } from '../../codec/errors.ts'
import { type Override, readOverrides } from './environment.ts'
import { adviceOn, NAMES } from './keys.ts'
import { checkQueries } from './peel-queries.ts'
import type { PluginEntry } from './plugins-section.ts'
import { configSchema, SERVER_SOURCES, type Settings } from './schema.ts'
import { stateDirIn } from './state-dir.ts'
import { YamlFile } from './yaml-file.ts'

/** Checked settings, with durations in milliseconds and absolute paths. */
export interface Config extends Omit<Settings, 'plugins'> {
  file: string
  plugins: PluginEntry[]
  server: Settings['server'] & { jar: string }
  /** `.russet` beside the file. */
  stateDir: string
}

interface Mistake {
  path: PropertyKey[]
  problem: string
}

/** Reads a `russet.yml`, overridden by the `RUSSET_*` variables in `env`. Throws all its mistakes at once. */
export function loadConfig(file: string, env: NodeJS.ProcessEnv): { config: Config; warnings: string[] } {
  const yaml = new YamlFile(file)
  const { overrides, warnings } = readOverrides(env)
  if (yaml.isLegacyEncoded && /\P{ASCII}/u.test(inspect(yaml.contents, { depth: 8 })))
    warnings.push(`${file} is not UTF-8, so its letters were taken for Latin-1; save it as UTF-8`)
  const input = withoutBlanks(yaml.contents, '')
  applyOverrides(input, overrides)
  const result = configSchema.safeParse(input, { reportInput: true })
  const placeOf = (path: PropertyKey[]): string => {
    const name = path[0] === 'plugins' ? 'plugins' : path.filter((step) => typeof step === 'string').join('.')
    return overrides.find(({ key }) => key.name === name)?.variable ?? yaml.placeOf(path)
  }
  if (result.success) {
    checkQueries(result.data.peel, dirname(resolve(file)), placeOf)
    const plugins = result.data.plugins.map((entry, index) => ({
      ...(typeof entry === 'string' ? { use: entry } : entry),
      placeOf: (path: PropertyKey[]) => placeOf(['plugins', index, ...path]),
    }))
    return {
      config: { ...withPathsFrom(dirname(resolve(file)), result.data), plugins, file: resolve(file) },
      warnings,
    }
  }

  const [first, ...others] = result.error.issues.flatMap(mistakesIn).map(({ path, problem }) => {
    return {
      place: placeOf(path),
      reason: path.length === 0 ? problem : `${z.core.toDotPath(path)}: ${problem}`,
    }
  })
  const reasons = [first!.reason, ...others.map(({ place, reason }) => `${place}: ${reason}`)]
  throw new UsageError('bad-config', reasons.join('\n'), { place: first!.place })
}

/**
 * A key with nothing after it, or a section whose keys are all commented out, stands for its default. Not so a
 * query, since YAML takes an unquoted `#Entities > 0` for a comment.
 */
function withoutBlanks(value: unknown, prefix: string): unknown {
  if (!isSection(value)) return value
  return Object.fromEntries(
    Object.entries(value)
      .filter(([key, inner]) => inner !== null || !NAMES.includes(prefix + key) || key.endsWith('Query'))
      .map(([key, inner]) => [
        key,
        NAMES.includes(prefix + key) ? withoutBlanks(inner, `${prefix}${key}.`) : inner,
      ]),
  )
}

function applyOverrides(input: unknown, overrides: Override[]): void {
  const sources = SERVER_SOURCES.map((key) => `server.${key}`)
  // A variable that says which server to use takes the place of the file's choice, whichever kind that is.
  if (overrides.some(({ key }) => sources.includes(key.name))) {
    for (const name of sources) set(input, name.split('.'), undefined)
  }
  for (const { key, value } of overrides) set(input, key.name.split('.'), value)
}

function set(section: unknown, [key, ...deeper]: string[], value: unknown): void {
  if (!isSection(section)) return
  section[key!] = deeper.length === 0 ? value : (section[key!] ?? {})
  if (deeper.length > 0) set(section[key!], deeper, value)
}

function isSection(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

function mistakesIn(issue: z.core.$ZodIssue): Mistake[] {
  const { path, message, input } = issue
  if (issue.code === 'unrecognized_keys') {
    return issue.keys.map((key) => ({
      path: [...path, key],
      problem: `unknown key; ${adviceOn(path.map(String), key)}`,
    }))
  }
  return [{ path, problem: message.startsWith('expected ') ? `${message}, not ${describe(input)}` : message }]
}

function describe(value: unknown): string {
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list'
  if (isSection(value)) return 'a group of keys'
  return typeof value === 'string' ? JSON.stringify(value.slice(0, 100)) : String(value)
}

function withPathsFrom(base: string, settings: Settings): Omit<Config, 'file' | 'plugins'> {
  const { server, hooks, status, admin } = settings
  const dir = resolve(base, server.dir)
  // With the server in another folder, `jar: paper.jar` means the one in there.
  const locate = (path: string): string => resolve(existsSync(resolve(base, path)) ? base : dir, path)
  const locateProgram = (name: string): string => (basename(name) === name ? name : locate(name))
  const locateCommand = (words: string[] | undefined): string[] | undefined =>
    words?.with(0, locateProgram(words[0]!))
  return {
    ...settings,
    server: {
      ...server,
      dir,
      jar: server.jar === undefined ? join(dir, 'server.jar') : locate(server.jar),
      java: locateProgram(server.java),
      command: locateCommand(server.command),
    },
    hooks: {
      ...hooks,
      afterStop: locateCommand(hooks.afterStop),
      beforeStart: locateCommand(hooks.beforeStart),
    },
    status: { ...status, icon: status.icon && locate(status.icon) },
    admin: {
      ...admin,
      certificate: admin.certificate && resolve(base, admin.certificate),
      key: admin.key && resolve(base, admin.key),
    },
    stateDir: stateDirIn(base),
  }
}
