import { messageOf } from '../codec/errors.ts'
import type { Identity } from '../proxy/identity/identity.ts'
import type { ServerAddress } from '../proxy/options.ts'
import { probeStatus } from '../proxy/status-probe.ts'
import type { Exit } from '../server/server-process.ts'
import { formatAddress } from './config/fields.ts'
import type { Server } from './cycle-parts.ts'
import type { Log } from './log.ts'

const PROBE_TIMEOUT = 3000

/** A server run elsewhere. Players are passed on from the start, since it may hide from the server list. */
export function attachRemoteServer(address: ServerAddress, identity: Identity | undefined, log: Log): Server {
  probeStatus(address, PROBE_TIMEOUT).then(
    () => log.info(`The server is ready at ${formatAddress(address)}`),
    (error) => log.warn(`The server at ${formatAddress(address)} does not answer yet: ${messageOf(error)}`),
  )
  let detach: (exit: Exit) => void
  return {
    ready: Promise.resolve({ address, onlineMode: undefined, forwarding: identity !== undefined, identity }),
    exited: new Promise((resolve) => {
      detach = resolve
    }),
    send() {
      log.warn('Russet has no console on a server that is run elsewhere')
      return false
    },
    stop: () => detach({ kind: 'stopped' }),
  }
}
