import { formatAddress } from '../app/config/fields.ts'
import type { Log } from '../app/log.ts'
import { codeOf, messageOf } from '../codec/errors.ts'
import { removeWhereabouts, writeWhereabouts } from './address-file.ts'
import type { RouteGroup } from './route.ts'
import { consoleRoutes } from './routes/console.ts'
import { cycleRoutes } from './routes/cycle.ts'
import { metricsRoutes } from './routes/metrics.ts'
import { packetRoutes } from './routes/packets.ts'
import { playerRoutes } from './routes/players.ts'
import { pluginRoutes } from './routes/plugins.ts'
import type { Running } from './routes/running.ts'
import { serverStatus, statusRoutes } from './routes/status.ts'
import { type AdminOptions, type AdminServer, startAdminServer } from './server.ts'
import { ensureToken, tokenFileIn } from './token.ts'
import { worldRoutes } from './world/index.ts'

export function routeGroupsOf(running: Running): RouteGroup[] {
  return [
    statusRoutes(() => serverStatus(running)),
    cycleRoutes(running),
    playerRoutes(running),
    consoleRoutes(running),
    pluginRoutes(running),
    packetRoutes(running),
    metricsRoutes(running),
    worldRoutes(running.wrapper.worlds),
  ]
}

/** The admin API of `russet run`. It never rejects: the game goes on without it. */
export async function serveWrapper(running: Running, log: Log): Promise<AdminServer | undefined> {
  const { admin, stateDir } = running.config
  if (admin.listen === 'off') return undefined
  let server: AdminServer | undefined
  try {
    const tokenFile = tokenFileIn(stateDir)
    const token = ensureToken(tokenFile, log.warn)
    const groups = routeGroupsOf(running)
    server = await startOnSomePort({ ...admin, listen: admin.listen, token, groups, stateDir, log })
    writeWhereabouts(stateDir, server)
    log.info(`The dashboard is at ${server.url}, and its token is in ${tokenFile}`)
    if (server.fingerprint) log.info(`Its certificate has the SHA-256 fingerprint ${server.fingerprint}`)
  } catch (error) {
    await server?.close()
    log.error(`There is no dashboard or admin API in this run: ${messageOf(error)}`)
    return undefined
  }
  const { close } = server
  return {
    ...server,
    async close() {
      await close()
      removeWhereabouts(stateDir)
    },
  }
}

/** A second Russet on the machine gets a dashboard too. */
async function startOnSomePort(options: AdminOptions): Promise<AdminServer> {
  const { listen, log } = options
  try {
    return await startAdminServer(options)
  } catch (error) {
    if (!(error instanceof Error) || codeOf(error.cause) !== 'EADDRINUSE') throw error
    log.warn(
      `${formatAddress(listen)} is in use, so the dashboard takes a free port. To fix one, set admin.listen`,
    )
    return startAdminServer({ ...options, listen: { ...listen, port: 0 } })
  }
}
