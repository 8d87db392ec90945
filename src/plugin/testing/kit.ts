import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { loadCodecs } from '../../protocol/codecs.ts'
import { RussetError } from '../../protocol/errors.ts'
import type { Protocol } from '../../protocol/packet-types.ts'
import { textToPlain } from '../../protocol/text/render.ts'
import { offlineProfile } from '../../proxy/identity/account.ts'
import type { ChunkArea, Events, ServerStatus } from '../api/events.ts'
import type { Plugin } from '../api/plugin.ts'
import type { Log } from '../api/services.ts'
import { checkDefinition, parseConfig } from '../host/definition.ts'
import type { PluginSource } from '../host/loaded-plugin.ts'
import { type Announcement, PluginHost } from '../host/plugin-host.ts'
import { connect, type TestPlayer } from './test-player.ts'

interface TestOptions {
  /** As it would stand under `config:`. */
  config?: unknown
  /** Other plugins to run, such as those that this one depends on. */
  alongside?: { plugin: Plugin; config?: unknown }[]
}

interface JoinOptions {
  /** By default 769, which is 1.21.4. */
  protocol?: Protocol
  isOperator?: boolean
  address?: string
}

/** A plugin in the host that Russet itself uses, with no server and no sockets. */
export interface TestKit {
  /** Lines such as `warn: [name] message`. A handler's failure is an `error:` line. */
  readonly logs: readonly string[]
  readonly serverCommands: readonly string[]
  /** The plugin's `host.dataDir`, which `close` removes. */
  readonly dataDir: string
  /** Resolves to a player in the play state. Rejects with the reason if the login is denied. */
  join(name: string, options?: JoinOptions): Promise<TestPlayer>
  /** What the server list shows. */
  status(): Promise<ServerStatus>
  emit<Name extends Announcement>(name: Name, event: Events[Name]): Promise<void>
  /** What a peel would be told to keep, or why there would be none. */
  beforePeel(
    purpose?: Events['beforePeel']['purpose'],
  ): Promise<{ areas: { dimension: string; area: ChunkArea }[]; skipReason?: string }>
  /** The players leave, and the plugins are disposed. */
  close(): Promise<void>
}

const VISITOR = { address: '127.0.0.1', protocol: 769, host: 'localhost' } as const

export async function testPlugin(
  plugin: Plugin,
  { config, alongside = [] }: TestOptions = {},
): Promise<TestKit> {
  const sources = [...alongside, { plugin, config }].map(sourceOf)
  const logs: string[] = []
  const serverCommands: string[] = []
  const operators = new Set<string>()
  const players: TestPlayer[] = []
  const root = mkdtempSync(join(tmpdir(), 'russet-plugin-'))
  const dataDirOf = (name: string): string => {
    mkdirSync(join(root, name), { recursive: true })
    return join(root, name)
  }
  const host = new PluginHost({
    log: logInto(logs),
    dataDirOf,
    isOperator: ({ name }) => operators.has(name),
    runServerCommand: (line) => serverCommands.push(line) > 0,
  })
  const close = async (): Promise<void> => {
    for (const player of players.splice(0)) await player.leave()
    await host.close()
    rmSync(root, { recursive: true, force: true })
  }
  await host.load(sources).catch((error) => close().then(() => Promise.reject(error)))

  return {
    logs,
    serverCommands,
    dataDir: dataDirOf(plugin.name),
    async join(name, { protocol = VISITOR.protocol, address = VISITOR.address, isOperator } = {}) {
      const codecs = await loadCodecs(protocol)
      if (!codecs) throw new RussetError('unknown-protocol', `Russet does not inspect protocol ${protocol}`)
      if (isOperator) operators.add(name)
      else operators.delete(name)
      const uuid = offlineProfile(name).id
      const attempt = { ...VISITOR, protocol, address, name }
      const denial =
        (await host.hooks.preLogin(attempt)) ??
        (await host.hooks.login({ ...attempt, uuid, isAuthenticated: false, isCheckedByServer: false }))
      if (denial !== undefined) throw new RussetError('login-denied', textToPlain(denial))
      const player = await connect(host, { name, uuid, address, codecs })
      players.push(player)
      return player
    },
    async status() {
      const read = () => ({
        version: { name: '1.21.4', protocol: VISITOR.protocol },
        players: { online: host.players.length, max: 20 },
        description: 'A Minecraft Server',
      })
      return (await host.hooks.status(VISITOR, read)) ?? read()
    },
    emit: async (name, event) => host.announce(name, event),
    beforePeel: (purpose = 'peel') => host.beforePeel(purpose),
    close,
  }
}

function sourceOf({ plugin, config }: { plugin: Plugin; config?: unknown }): PluginSource {
  const definition = checkDefinition(plugin)
  return { definition, config: parseConfig(definition, config), files: [], services: new Set() }
}

function logInto(lines: string[]): Log {
  const at = (level: string) => (message: string) => void lines.push(`${level}: ${message}`)
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') }
}
