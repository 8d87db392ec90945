import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'yaml'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { parseProperties } from '../codec/properties.ts'
import { decodeTextFile } from '../codec/text-file.ts'

export const DEFAULT_PORT = 25565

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

const FORWARDING_SWITCHES = [
  { file: 'spigot.yml', keys: ['settings', 'bungeecord'] },
  { file: 'paper.yml', keys: ['settings', 'velocity-support', 'enabled'] },
  { file: 'config/paper-global.yml', keys: ['proxies', 'velocity', 'enabled'] },
]
const FORWARDING_MODS = ['config/FabricProxy-Lite.toml']

/** What `server.properties` says, with the server's own defaults where it is silent or missing. */
export function readServerSettings(dir: string): ServerSettings {
  const properties = readIfPresent(join(dir, 'server.properties'), parseProperties)
  // As in Java, anything but the word itself is false, even with a space after it.
  const flag = (key: string, fallback: string): boolean =>
    (properties?.get(key) ?? fallback).toLowerCase() === 'true'
  const port = (key: string): number => {
    const number = Number(properties?.get(key))
    return Number.isInteger(number) && number > 0 && number <= 0xffff ? number : DEFAULT_PORT
  }
  const ip = properties?.get('server-ip')?.trim()
  return {
    ip: ip === '0.0.0.0' || ip === '::' ? undefined : ip || undefined,
    port: port('server-port'),
    onlineMode: flag('online-mode', 'true'),
    preventProxyConnections: flag('prevent-proxy-connections', 'false'),
    queryPort: flag('enable-query', 'false') ? port('query.port') : undefined,
  }
}

/** Whether the server expects Velocity or BungeeCord to tell it who its players are. */
export function usesForwarding(dir: string): boolean {
  const isOn = ({ file, keys }: { file: string; keys: string[] }): boolean =>
    keys.reduce(child, readIfPresent(join(dir, file), parseSettingsYaml)) === true
  const isThere = (file: string): boolean => readIfPresent(join(dir, file), () => true) ?? false
  return FORWARDING_SWITCHES.some(isOn) || FORWARDING_MODS.some(isThere)
}

/** Whether Paper wants a PROXY protocol header on every connection. */
export function expectsProxyProtocol(dir: string): boolean {
  const read = (file: string, section: string): unknown =>
    child(child(readIfPresent(join(dir, file), parseSettingsYaml), section), 'proxy-protocol')
  return (read('config/paper-global.yml', 'proxies') ?? read('paper.yml', 'settings')) === true
}

function parseSettingsYaml(bytes: Uint8Array): unknown {
  // The server reads YAML 1.1, in which `yes` and `on` are true.
  return parse(decodeTextFile(bytes), { version: '1.1', uniqueKeys: false, logLevel: 'error' })
}

function child(parent: unknown, key: string): unknown {
  return parent instanceof Object ? Reflect.get(parent, key) : undefined
}

function readIfPresent<T>(file: string, read: (bytes: Uint8Array) => T): T | undefined {
  try {
    return read(readFileSync(file))
  } catch (cause) {
    if (codeOf(cause) === 'ENOENT') return undefined
    throw new RussetError('bad-server-settings', messageOf(cause).split('\n')[0]!, { place: file, cause })
  }
}
