// What a server's files say about taking players' identities from a proxy.
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { child, isOnForPaper, readYaml } from './settings.ts'

export interface Forwarding {
  /** Undefined on a server that is not Paper, or has never run. */
  velocity: PaperVelocity | undefined
  /** Whether a mod for Velocity's forwarding has left its settings. */
  hasVelocityMod: boolean
  /** `settings.bungeecord`; undefined without a `spigot.yml`. */
  bungeeCord: boolean | undefined
  /** The tokens that BungeeGuard admits; none unless it is installed and keeps strangers out. */
  guardTokens: string[]
}

export interface PaperVelocity {
  file: string
  /** The path of the settings within the file. */
  section: string
  enabled: boolean
  onlineMode: boolean
  /** If it is empty, Paper turns forwarding off. */
  secret: string
}

/** The first that exists counts. */
const PAPER_FILES = [
  { file: 'config/paper-global.yml', section: 'proxies.velocity' },
  { file: 'paper.yml', section: 'settings.velocity-support' },
]

export function readForwarding(dir: string, env: NodeJS.ProcessEnv): Forwarding {
  const spigot = readYaml(dir, 'spigot.yml')
  return {
    velocity: readPaperVelocity(dir, env),
    hasVelocityMod: existsSync(join(dir, 'config/FabricProxy-Lite.toml')),
    bungeeCord: spigot === undefined ? undefined : child(spigot, 'settings', 'bungeecord') === true,
    guardTokens: readGuardTokens(dir),
  }
}

function readPaperVelocity(dir: string, env: NodeJS.ProcessEnv): PaperVelocity | undefined {
  for (const { file, section } of PAPER_FILES) {
    const document = readYaml(dir, file)
    if (document === undefined) continue
    const setting = (key: string): unknown => child(document, ...section.split('.'), key)
    const flag = (key: string): boolean => isOnForPaper(setting(key))
    const secret = env.PAPER_VELOCITY_SECRET || String(setting('secret') ?? '')
    return { file, section, enabled: flag('enabled'), onlineMode: flag('online-mode'), secret }
  }
  return undefined
}

function readGuardTokens(dir: string): string[] {
  const listed = child(readYaml(dir, 'plugins/BungeeGuard/config.yml'), 'allowed-tokens')
  if (!Array.isArray(listed)) return []
  const isInstalled = readdirSync(join(dir, 'plugins')).some((name) => /bungeeguard.*\.jar$/i.test(name))
  const tokens = listed.map(String)
  // The plugin comes with sentences in place of tokens, and everybody knows them.
  return isInstalled && tokens.every((token) => /^\S+$/.test(token)) ? tokens : []
}
