// Whether the ports are free, found by opening each for a moment. Nothing is connected to.
import { codeOf, messageOf } from '../../codec/errors.ts'
import type { Address } from '../../proxy/options.ts'
import { freePort } from '../../server/launch.ts'
import { readServerSettings } from '../../server/settings.ts'
import { formatAddress } from '../config/fields.ts'
import type { Config } from '../config/load.ts'
import { ok, problem, type Verdict, warning } from './finding.ts'

/** The Russet that runs with this configuration. A port is undefined if it could not be asked. */
export interface RunningRusset {
  port?: number | undefined
  adminPort?: number | undefined
}

export async function* checkPorts(
  { listen, admin, server }: Config,
  running: RunningRusset | undefined,
): AsyncGenerator<Verdict> {
  const isOwn = (own: number | undefined, { port }: Address) =>
    running !== undefined && (own ?? port) === port
  yield await checkPort('listen', listen, isOwn(running?.port, listen))
  if (admin.listen !== 'off') {
    const verdict =
      admin.listen.port !== 0 && admin.listen.port === listen.port
        ? problem('admin.listen has the port of listen', 'change admin.listen')
        : await checkPort('admin.listen', admin.listen, isOwn(running?.adminPort, admin.listen))
    // The game goes on whatever becomes of the dashboard.
    yield verdict.level === 'ok' ? verdict : warning(verdict.message, verdict.remedy)
  }
  if (server.address) return
  const { ip } = readServerSettings(server.dir, server.args)
  if (ip === undefined && server.port === 'auto') return
  const address = { host: ip ?? '0.0.0.0', port: server.port === 'auto' ? 0 : server.port }
  yield await checkPort('server.port', address, running !== undefined, 'server-ip in server.properties')
}

async function checkPort(key: string, address: Address, isOwn: boolean, hostKey = key): Promise<Verdict> {
  const subject = `${formatAddress(address)} (${key})`
  try {
    await freePort(address.host, address.port)
    return ok(address.port === 0 ? `${key} takes a free port on ${address.host}` : `${subject} is free`)
  } catch (error) {
    if (codeOf(error) === 'EADDRINUSE') {
      if (isOwn) return ok(`${subject} is held by the Russet that is running here`)
      return problem(`${subject} is in use by another program`, `stop that program, or change ${key}`)
    }
    if (codeOf(error) === 'EACCES')
      return problem(`${subject} may not be opened by this user`, `set ${key} to another port, above 1023`)
    const remedy = `set ${hostKey} to an address of this machine`
    return problem(`${address.host} cannot be listened on (${messageOf(error)})`, remedy)
  }
}
