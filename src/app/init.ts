import { existsSync, readdirSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Document } from 'yaml'
import { codeOf, UsageError } from '../codec/errors.ts'
import { parseProperties } from '../codec/properties.ts'
import { readServerSettings } from '../server/settings.ts'
import { formatAddress } from './config/fields.ts'
import { stateDirIn } from './config/state-dir.ts'
import { StateFile } from './state-file.ts'

/** Launchers that need a vanilla `server.jar` beside them come first. */
const LIKELY_JARS = [
  /^(fabric|quilt)-server/i,
  /^(purpur|folia|paper|spigot|craftbukkit|forge)/i,
  /^server\.jar$/i,
  /^minecraft_server/i,
  /./,
]

/** Writes a `russet.yml` for the server in `dir`. Returns its path, and what the operator should check. */
export function initConfig(dir: string): { file: string; notes: string[] } {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UsageError('server-dir-missing', 'no such folder', { place: dir })
  }
  const notes: string[] = []
  const note = (message: string): void => void notes.push(message)
  // As the operator meant it, even if the server cannot read it so.
  const { ip, port } = readServerSettings(dir, [], parseProperties)
  const state = new StateFile(stateDirIn(dir), note)
  const listen = formatAddress({ host: ip ?? '0.0.0.0', port: state.originalPort(port) })
  if (ip !== undefined)
    note(`Players can connect only at ${listen}, as server-ip says; change listen to widen that.`)

  const file = join(dir, 'russet.yml')
  try {
    writeFileSync(file, template(listen, serverLines(dir, note)), { flag: 'wx' })
  } catch (cause) {
    if (codeOf(cause) !== 'EEXIST') throw cause
    throw new UsageError('config-exists', 'already there; edit it, or remove it first', {
      place: file,
      cause,
    })
  }
  return { file, notes }
}

function serverLines(dir: string, note: (message: string) => void): string[] {
  // Forge and NeoForge have no jar to run; their script passes its arguments on to the server.
  const script = process.platform === 'win32' ? ['cmd', '/c', 'run.bat'] : ['./run.sh']
  if (['user_jvm_args.txt', script.at(-1)!].every((name) => existsSync(join(dir, name)))) {
    return [`command: ${inYaml(script)}`]
  }
  const rank = (name: string): number => LIKELY_JARS.findIndex((pattern) => pattern.test(name))
  const jars = readdirSync(dir)
    .filter((name) => /\.jar$/i.test(name) && !/installer|buildtools/i.test(name))
    .sort((a, b) => rank(a) - rank(b) || b.localeCompare(a, 'en', { numeric: true }))
  if (jars.length === 0) note('There is no jar in the folder: add server.jar, or set server.jar to its path.')
  if (jars.length > 1) note(`Of ${jars.join(', ')}, the first was chosen: check server.jar.`)
  return [`jar: ${inYaml(jars[0] ?? 'server.jar')}`, 'jvmArgs: [-Xmx4G]']
}

function inYaml(value: string | string[]): string {
  const document = new Document(value, { flow: true })
  return document.toString({ lineWidth: 0, blockQuote: false, flowCollectionPadding: false }).trim()
}

function template(listen: string, server: string[]): string {
  return `# Every key is described in Russet's docs/configuration.md.

# Where players connect. The server itself is moved to a private port.
listen: ${inYaml(listen)}

server:
  ${server.join('\n  ')}

restart:
  # With no schedule, a restart and its peel come only when you ask for one.
  # schedule: "0 4 * * *"  # every day at 04:00
  warnings: [5m, 1m, 10s]

peel:
  # At each planned restart, remove the chunks that players have spent at most minInhabited in.
  enabled: true
  minInhabited: 0  # ticks, or a duration such as 5s
`
}
