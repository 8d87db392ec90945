// What a server's files say about taking players' identities from a proxy.
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { child, isOnForPaper, readYaml } from './settings.ts'

export interface Forwarding {
  /** Undefined on a server that is not Paper, or has never run. */
  velocity: PaperVelocity | undefined
  /** For each kind of forwarding, the setting by which Paper looks names up as offline ones, if it does. */
  offlineNames: { velocity?: Setting | undefined; bungeecord?: Setting | undefined }
  /** Whether a mod for Velocity's forwarding has left its settings. */
  hasVelocityMod: boolean
  /** `settings.bungeecord`; undefined without a `spigot.yml`. */
  bungeeCord: boolean | undefined
  /** The tokens that BungeeGuard admits; none unless it is installed and keeps strangers out. */
  guardTokens: string[]
}

export interface Setting {
  file: string
  key: string
}

export interface PaperVelocity {
  file: string
  /** The path of the settings within the file. */
  section: string
  enabled: boolean
  /** If it is empty, Paper turns forwarding off. */
  secret: string
}

/** The first that exists counts. */
const PAPER_FILES = [
  {
    file: 'config/paper-global.yml',
    section: 'proxies.velocity',
    bungeeKey: 'proxies.bungee-cord.online-mode',
  },
  { file: 'paper.yml', section: 'settings.velocity-support', bungeeKey: 'settings.bungee-online-mode' },
]

export function readForwarding(dir: string, env: NodeJS.ProcessEnv): Forwarding {
  const spigot = readYaml(dir, 'spigot.yml')
  return {
    ...readPaper(dir, env),
    hasVelocityMod: existsSync(join(dir, 'config/FabricProxy-Lite.toml')),
    bungeeCord: spigot === undefined ? undefined : child(spigot, 'settings', 'bungeecord') === true,
    guardTokens: readGuardTokens(dir),
  }
}

function readPaper(dir: string, env: NodeJS.ProcessEnv): Pick<Forwarding, 'velocity' | 'offlineNames'> {
  for (const { file, section, bungeeKey } of PAPER_FILES) {
    const document = readYaml(dir, file)
    if (document === undefined) continue
    const setting = (key: string): unknown => child(document, ...key.split('.'))
    const ifOff = (key: string, byDefault: boolean) =>
      isOnForPaper(setting(key) ?? byDefault) ? undefined : { file, key }
    const secret = env.PAPER_VELOCITY_SECRET || String(setting(`${section}.secret`) ?? '')
    return {
      velocity: { file, section, enabled: isOnForPaper(setting(`${section}.enabled`)), secret },
      offlineNames: { velocity: ifOff(`${section}.online-mode`, false), bungeecord: ifOff(bungeeKey, true) },
    }
  }
  return { velocity: undefined, offlineNames: {} }
}

function readGuardTokens(dir: string): string[] {
  const listed = child(readYaml(dir, 'plugins/BungeeGuard/config.yml'), 'allowed-tokens')
  if (!Array.isArray(listed)) return []
  const isInstalled = readdirSync(join(dir, 'plugins')).some((name) => /bungeeguard.*\.jar$/i.test(name))
  const tokens = listed.map(String)
  // The plugin comes with sentences in place of tokens, and everybody knows them.
  return isInstalled && tokens.every((token) => /^\S+$/.test(token)) ? tokens : []
}
