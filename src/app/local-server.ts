import { realpathSync } from 'node:fs'
import { messageOf } from '../codec/errors.ts'
import type { Address, Backend, ProxyProtocolVersion } from '../proxy/options.ts'
import { probeStatus } from '../proxy/status-probe.ts'
import { freePort } from '../server/launch.ts'
import { birthOf } from '../server/process-table.ts'
import { type Exit, type ProcessOptions, ServerProcess } from '../server/server-process.ts'
import {
  loginThrottleOf,
  lostSettingsIn,
  readServerSettings,
  restartScriptOf,
  type ServerSettings,
} from '../server/settings.ts'
import { formatAddress } from './config/fields.ts'
import type { Server } from './cycle-parts.ts'
import { openBridge, watchForOverride } from './identity/bridge-setup.ts'
import { type IdentityConfig, identityOf } from './identity/local.ts'
import type { Log } from './log.ts'
import type { StateFile } from './state-file.ts'

export interface LocalServerParts {
  config: IdentityConfig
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
  const { dir, args } = config.server
  const readSettings = (): ServerSettings => readServerSettings(dir, args)
  const before = readSettings()
  const lost = lostSettingsIn(dir, 'server.properties')
  if (lost) log.warn(lost)
  const port = config.server.port === 'auto' ? await freePort('127.0.0.1') : config.server.port
  const address = { host: before.ip ?? '127.0.0.1', port, proxyProtocol: parts.proxyProtocol }
  const wasUnsaved = state.current.unsaved

  const bridge = await openBridge(config, identityOf(config, before), log)
  let watch = bridge && watchForOverride(config, bridge, log)
  const child = await ServerProcess.start({
    ...config.server,
    port,
    javaProperties: bridge?.javaProperties,
    onLine(line, stream) {
      onLine(line, stream)
      watch?.(line)
    },
    warn: log.warn,
  }).catch((error) => {
    bridge?.close()
    throw error
  })
  log.info(`Starting the server on ${formatAddress(address)}`)
  const russet = { pid: process.pid, birth: birthOf(process.pid) }
  state.update({
    unsaved: true,
    running: { dir: realpathSync(dir), group: child.group, run: child.run, russet },
  })
  warnOfRestartScript(dir, log)
  probeUntilReady(child, address)

  // A first start writes the file, and any start may rewrite it.
  const readSettingsAgain = (): ServerSettings => {
    const now = orElse(readSettings, before, log)
    if (now.port === port && before.port !== port) rememberOverwrittenPort(before.port, port, parts)
    return now
  }
  const describe = (): Backend => {
    // From here on, players could write lines into the server's output.
    watch = undefined
    const now = readSettingsAgain()
    // The server may have read the file before the edit, so nobody is left to it to authenticate.
    if (now.onlineMode && !before.onlineMode)
      log.warn('online-mode was turned on while the server started. Russet goes by that from the next start')
    const { warnings, ...found } = identityOf(config, {
      ...now,
      onlineMode: now.onlineMode && before.onlineMode,
    })
    for (const warning of warnings) log.warn(warning)
    log.info('The server is ready')
    const isBridged = bridge && found.onlineMode && !found.forwarding
    return {
      ...found,
      address,
      loginThrottle: loginThrottleOf(dir),
      identity: isBridged ? { method: 'bridge', bridge } : found.identity,
    }
  }
  let unsafe: Exit | undefined
  return {
    ready: new Promise((resolve) => {
      child.ready.then(describe).then(resolve, (error) => {
        unsafe = { kind: 'failed', error }
        child.stop()
      })
    }),
    exited: child.exited.then((exit) => {
      bridge?.close()
      readSettingsAgain()
      // A server that failed never got as far as its worlds.
      const unsaved = exit.kind === 'failed' ? wasUnsaved : exit.kind === 'crashed' || exit.kind === 'killed'
      state.update({ unsaved, running: undefined })
      return unsafe ?? exit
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

function warnOfRestartScript(dir: string, log: Log): void {
  const script = orElse(() => restartScriptOf(dir), undefined, log)
  if (script === undefined) return
  log.warn(
    `At /restart the server runs ${script}. Russet ends that script, but not what it hands to screen, tmux ` +
      'or systemd. Set settings.restart-script in spigot.yml to a file that does not exist',
  )
}

/** For a server whose log has a format of its own, so that its ready line is never recognised. */
function probeUntilReady(child: ServerProcess, address: Address): void {
  const timer = setInterval(() => {
    probeStatus(address, PROBE_TIMEOUT).then(
      // Some servers answer while they start, but without these.
      ({ version, players }) => version && players && child.markReady(),
      () => {},
    )
  }, PROBE_INTERVAL)
  void Promise.race([child.ready, child.exited]).then(() => clearInterval(timer))
}

function orElse<T>(read: () => T, fallback: T, log: Log): T {
  try {
    return read()
  } catch (error) {
    log.warn(messageOf(error))
    return fallback
  }
}
