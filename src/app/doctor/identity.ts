// How players will reach the server, decided by the code that decides it for each of them.

import { ID_LOADERS } from '../../protocol/generated/index.js'
import { loadPacketTable } from '../../protocol/packet-table.ts'
import type { Backend } from '../../proxy/options.ts'
import { chooseRoute } from '../../proxy/route.ts'
import { BannedIpsFile } from '../../server/banned-ips.ts'
import { Operators } from '../../server/operators.ts'
import { lostSettingsIn, readServerSettings } from '../../server/settings.ts'
import { formatAddress } from '../config/fields.ts'
import type { Config } from '../config/load.ts'
import { openBridge } from '../identity/bridge-setup.ts'
import { isLocal, remoteIdentity } from '../identity/forwarding.ts'
import { identityOf, OPEN_PORT } from '../identity/local.ts'
import { ok, problem, type Verdict, warning, withRemedy } from './finding.ts'

type Server = Omit<Backend, 'address'>

const SEE_MANUAL = "see Russet's docs/identity.md"
const METHODS = {
  bridge: 'the session bridge, as the server is in online mode',
  velocity: "Velocity's forwarding, as proxy.identity says",
  bungeecord: "BungeeCord's forwarding, as proxy.identity says",
}

/** `protocol` is the server's, if its jar tells. */
export async function* checkIdentity(config: Config, protocol: number | undefined): AsyncGenerator<Verdict> {
  const { address, dir, args } = config.server
  if (address) {
    const identity = remoteIdentity(config.proxy, address)
    yield ok(`The server at ${formatAddress(address)} is run elsewhere, and is not contacted`)
    yield* describeRoute(config, { onlineMode: undefined, forwarding: !!identity, identity }, protocol)
    if (!identity) yield ok('If that server turns out to be in online mode, its players cannot be inspected')
    return
  }
  const lost = lostSettingsIn(dir, 'server.properties')
  if (lost) yield problem(...withRemedy(lost, SEE_MANUAL))
  yield* unreadableLists(dir)
  const findings = identityOf(config, readServerSettings(dir, args))
  const { warnings, ...server } = findings
  const notes: string[] = []
  const keep = (list: string[]) => (line: string) => void list.push(line)
  const log = { debug: () => {}, info: keep(notes), warn: keep(warnings), error: keep(warnings) }
  const bridge = await openBridge(config, findings, log)
  bridge?.close()
  const identity = bridge ? { method: 'bridge' as const, bridge } : server.identity
  yield* describeRoute(config, { ...server, identity }, protocol)
  yield* notes.map(ok)
  for (const text of warnings) yield (text === OPEN_PORT ? problem : warning)(...withRemedy(text, SEE_MANUAL))
}

function unreadableLists(dir: string): Verdict[] {
  const complaints: Verdict[] = []
  const complain = (message: string): void => void complaints.push(warning(message, 'mend that file'))
  new BannedIpsFile(dir, complain).readIfChanged()
  new Operators(dir, complain).includes({ name: '', uuid: undefined })
  return complaints
}

async function* describeRoute(
  { proxy, listen, plugins }: Config,
  server: Server,
  known: number | undefined,
): AsyncGenerator<Verdict> {
  const protocol = known ?? Math.max(...ID_LOADERS.keys())
  const route = chooseRoute(
    proxy,
    { ...server, address: listen },
    {
      handshake: { ...listen, protocol, intent: 'login' },
      table: await loadPacketTable(protocol),
      hasKey: false,
    },
  )
  const players = known === undefined ? 'Players of the newest version' : 'Players'
  if (route.way === 'refuse') {
    yield problem(
      `${players} are refused: ${route.because}`,
      'change proxy.identity, proxy.mode or proxy.onlineMode',
    )
    return
  }
  if (route.way !== 'inspect') {
    const message = `${players} are relayed: ${route.because}`
    yield plugins.length === 0
      ? ok(message)
      : warning(`${message}. Plugins see none of their packets`, SEE_MANUAL)
  } else {
    const how = server.identity ? `by ${METHODS[server.identity.method]}` : 'from their names alone'
    const checked = route.authenticate ? 'and authenticated by Russet' : 'and not authenticated by Russet'
    yield ok(`${players} are inspected ${checked}. The server learns who they are ${how}`)
  }
  const isChecked =
    server.onlineMode !== false || server.forwarding || (route.way === 'inspect' && route.authenticate)
  if (!isChecked && !isLocal(listen.host)) {
    yield warning(
      `The server is in offline mode, so anyone who reaches ${formatAddress(listen)} can join under any name`,
      'unless that is meant, set online-mode=true in server.properties, or proxy.onlineMode to true',
    )
  }
}
