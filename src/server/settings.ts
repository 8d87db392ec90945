import { existsSync, readFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { parse } from 'yaml'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { parseProperties, parsePropertiesAsServer } from '../codec/properties.ts'
import { decodeMostlyUtf8 } from '../codec/text-file.ts'

export const DEFAULT_PORT = 25565
const USUAL_THROTTLE_MS = 4000

export interface ServerSettings {
  /** `server-ip`; undefined when the server listens on every address. */
  ip: string | undefined
  /** `server-port`. Paper overwrites it with the private port, so it is the public one only before that. */
  port: number
  onlineMode: boolean
  preventProxyConnections: boolean
  /** Undefined unless `enable-query` is on. */
  queryPort: number | undefined
}

/** Spigot's and Paper's options that take the place of a property. */
const OVERRIDING_OPTIONS = {
  'online-mode': /^--?(?:o|online-mode)(?:=(.*))?$/,
  'server-ip': /^--?(?:h|host|server-ip)(?:=(.*))?$/,
}

/** What `server.properties` says, with the server's own defaults where it is silent or missing. */
export function readServerSettings(
  dir: string,
  args: readonly string[] = [],
  parseFile = parsePropertiesAsServer,
): ServerSettings {
  const properties = readIfPresent(join(dir, 'server.properties'), parseFile) ?? new Map<string, string>()
  for (const [key, option] of Object.entries(OVERRIDING_OPTIONS)) {
    const index = args.findIndex((arg) => option.test(arg))
    if (index >= 0) properties.set(key, option.exec(args[index]!)![1] ?? args[index + 1] ?? '')
  }
  // As in Java, anything but the word itself is false, even with a space after it.
  const flag = (key: string, fallback: string): boolean =>
    (properties.get(key) ?? fallback).toLowerCase() === 'true'
  const port = (key: string): number => {
    const number = Number(properties.get(key))
    return Number.isInteger(number) && number > 0 && number <= 0xffff ? number : DEFAULT_PORT
  }
  const ip = properties.get('server-ip')?.trim()
  return {
    ip: ip === '0.0.0.0' || ip === '::' ? undefined : ip || undefined,
    port: port('server-port'),
    onlineMode: flag('online-mode', 'true'),
    preventProxyConnections: flag('prevent-proxy-connections', 'false'),
    queryPort: flag('enable-query', 'false') ? port('query.port') : undefined,
  }
}

export function usesWhitelist(dir: string): boolean {
  const properties = readIfPresent(join(dir, 'server.properties'), parsePropertiesAsServer)
  return properties?.get('white-list')?.toLowerCase() === 'true'
}

/** Says which settings of a properties file the server will miss for the way in which it was saved, if any. */
export function lostSettingsIn(dir: string, file: string): string | undefined {
  const lost = readIfPresent(join(dir, file), (bytes) => {
    const seen = parsePropertiesAsServer(bytes)
    return [...parseProperties(bytes).keys()].filter((key) => !seen.has(key))
  })
  if (!lost?.length) return undefined
  const keys = lost.length > 3 ? 'its settings' : lost.join(', ')
  return `${file} is saved as UTF-16 or with a byte-order mark, so the server will not see ${keys}. Save it as UTF-8 without a mark (BOM)`
}

/** What the server reads as `eula`; undefined without the file. */
export function eulaAnswerIn(dir: string): string | undefined {
  return readIfPresent(join(dir, 'eula.txt'), (bytes) => parsePropertiesAsServer(bytes).get('eula') ?? '')
}

/** Whether Paper wants a PROXY protocol header on every connection. */
export function expectsProxyProtocol(dir: string): boolean {
  const read = (file: string, section: string): unknown =>
    child(readYaml(dir, file), section, 'proxy-protocol')
  return isOnForPaper(read('config/paper-global.yml', 'proxies') ?? read('paper.yml', 'settings'))
}

/** Paper converts a quoted word as well. */
export function isOnForPaper(setting: unknown): boolean {
  return /^(?:true|yes)$/i.test(String(setting))
}

/** The script that Spigot and Paper would run at `/restart`, if it exists. */
export function restartScriptOf(dir: string): string | undefined {
  const setting = child(readYaml(dir, 'spigot.yml'), 'settings', 'restart-script')
  const script = typeof setting === 'string' && setting.split(' ')[0]
  return script && existsSync(resolve(dir, script)) ? script : undefined
}

/** Bukkit's `connection-throttle` in milliseconds. Undefined for a server that has none. */
export function loginThrottleOf(dir: string): number | undefined {
  try {
    const bukkit = readYaml(dir, 'bukkit.yml')
    const throttle = bukkit && (child(bukkit, 'settings', 'connection-throttle') ?? USUAL_THROTTLE_MS)
    return typeof throttle === 'number' && throttle > 0 ? throttle : undefined
  } catch {
    // Bukkit, too, falls back on its defaults.
    return USUAL_THROTTLE_MS
  }
}

/** Undefined if the file is not there. */
export function readYaml(dir: string, file: string): unknown {
  // The server reads YAML 1.1, in which `yes` and `on` are true.
  const options = { version: '1.1', uniqueKeys: false, logLevel: 'error' } as const
  return readIfPresent(join(dir, file), (bytes) => parse(decodeMostlyUtf8(bytes), options))
}

export function child(parent: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (value instanceof Object ? Reflect.get(value, key) : undefined), parent)
}

function readIfPresent<T>(file: string, read: (bytes: Uint8Array) => T): T | undefined {
  try {
    return read(readFileSync(file))
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT') return undefined
    throw new RussetError('bad-server-settings', messageOf(cause).split('\n')[0]!, { place: file, cause })
  }
}
