import { messageOf } from '../codec/errors.ts'
import type { Address, Backend, ProxyProtocolVersion } from '../proxy/options.ts'
import { probeStatus } from '../proxy/status-probe.ts'
import { freePort } from '../server/launch.ts'
import { type ProcessOptions, ServerProcess } from '../server/server-process.ts'
import { readServerSettings, type ServerSettings, usesForwarding } from '../server/settings.ts'
import { formatAddress } from './config/fields.ts'
import type { Config } from './config/load.ts'
import type { Server } from './cycle.ts'
import type { Log } from './log.ts'
import type { StateFile } from './state-file.ts'

export interface LocalServerParts {
  config: Config['server']
  state: StateFile
  log: Log
  onLine: ProcessOptions['onLine']
  proxyProtocol?: ProxyProtocolVersion | undefined
}

const PROBE_INTERVAL = 15_000
const PROBE_TIMEOUT = 5000

/** Starts the operator's server on a private port. */
export async function launchLocalServer(parts: LocalServerParts): Promise<Server> {
  const { config, state, log, onLine } = parts
  const before = readServerSettings(config.dir)
  const port = config.port === 'auto' ? await freePort('127.0.0.1') : config.port
  const address = { host: before.ip ?? '127.0.0.1', port, proxyProtocol: parts.proxyProtocol }
  const wasUnsaved = state.current.unsaved

  const child = await ServerProcess.start({ ...config, port, onLine, warn: log.warn })
  log.info(`Starting the server on ${formatAddress(address)}`)
  state.update({ unsaved: true })
  probeUntilReady(child, address)

  // A first start writes the file, and any start may rewrite it.
  const readSettingsAgain = (): ServerSettings => {
    const now = orElse(() => readServerSettings(config.dir), before, log)
    if (now.port === port && before.port !== port) rememberOverwrittenPort(before.port, port, parts)
    return now
  }
  return {
    ready: child.ready.then((): Backend => {
      const settings = readSettingsAgain()
      warnAbout(settings, port, log)
      // In doubt, assume forwarding: such a server is relayed, which changes nobody's identity.
      const forwarding = orElse(() => usesForwarding(config.dir), true, log)
      log.info('The server is ready')
      return { address, onlineMode: settings.onlineMode, forwarding }
    }),
    exited: child.exited.then((exit) => {
      readSettingsAgain()
      if (exit.kind === 'stopped') state.update({ unsaved: false })
      // Such a server never got as far as its worlds.
      if (exit.kind === 'failed') state.update({ unsaved: wasUnsaved })
      return exit
    }),
    send: (command) => child.send(command),
    stop: () => child.stop(),
  }
}

/** Paper saves `--port` as `server-port`, which would otherwise pass for the public port. */
function rememberOverwrittenPort(was: number, is: number, { state, log }: LocalServerParts): void {
  if (state.current.ports?.private === is) return
  const original = state.originalPort(was)
  state.update({ ports: { private: is, original } })
  if (was !== original) return
  log.info(
    'The server has written its private port into server.properties. ' +
      `To run it without Russet, set server-port back to ${original}`,
  )
}

/** For a server whose log has a format of its own, so that its ready line is never recognised. */
function probeUntilReady(child: ServerProcess, address: Address): void {
  const timer = setInterval(() => {
    probeStatus(address, PROBE_TIMEOUT).then(
      () => child.markReady(),
      () => {},
    )
  }, PROBE_INTERVAL)
  void Promise.race([child.ready, child.exited]).then(() => clearInterval(timer))
}

function warnAbout(
  { ip, onlineMode, preventProxyConnections }: ServerSettings,
  port: number,
  log: Log,
): void {
  if (!onlineMode && !/^(?:127\.[\d.]+|::1|localhost)$/i.test(ip ?? '')) {
    log.warn(
      `The server is in offline mode and its private port ${port} is open to the network: anyone who ` +
        'reaches it can join under any name. Set server-ip=127.0.0.1 in server.properties',
    )
  }
  if (onlineMode && preventProxyConnections) {
    log.warn(
      "Players reach the server from Russet's address, so it may refuse them all. " +
        'Set prevent-proxy-connections=false in server.properties',
    )
  }
}

function orElse<T>(read: () => T, fallback: T, log: Log): T {
  try {
    return read()
  } catch (error) {
    log.warn(messageOf(error))
    return fallback
  }
}
