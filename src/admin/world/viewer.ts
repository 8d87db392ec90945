import { availableParallelism } from 'node:os'
import { resolve } from 'node:path'
import type { Setting } from '../../app/worlds/setting.ts'
import { Worlds } from '../../app/worlds/worlds.ts'
import { codeOf } from '../../codec/errors.ts'
import { peel } from '../../peel/peel.ts'
import { aboveRegionFolder, locate } from '../../world/layout.ts'
import { stateFolderOf } from '../../world/undo-history.ts'
import { statusRoutes, viewerStatus } from '../routes/status.ts'
import { type AdminServer, startAdminServer } from '../server.ts'
import { newToken } from '../token.ts'
import { worldRoutes } from './index.ts'

export interface ViewerOptions extends Pick<Setting, 'log' | 'peelOptions' | 'protectedAreas'> {
  /** By default a free one. */
  port?: number | undefined
  threads?: number | undefined
}

/** The map of a world that has no server: on loopback, and with a token that is stored nowhere. */
export async function startViewer(path: string, options: ViewerOptions): Promise<AdminServer> {
  const {
    log,
    peelOptions,
    protectedAreas,
    port = 0,
    threads = Math.min(availableParallelism(), 4),
  } = options
  const dir = aboveRegionFolder(resolve(path))
  const found = locate(dir)
  const settings = await peelOptions(true).catch((error) => {
    if (codeOf(error) !== 'peel-called-off') throw error
  })
  const worlds = new Worlds({
    dir,
    stateDir: stateFolderOf([...found.worlds, ...found.otherWorlds][0]!),
    log,
    threads,
    undoExpiry: settings?.undoExpiry,
    peelOptions,
    protectedAreas,
    peel: async (run) => peel({ dirs: [dir] }, { ...(await peelOptions(run.dryRun ?? false)), ...run }),
  })
  const groups = [statusRoutes(viewerStatus), worldRoutes(worlds)]
  const server = await startAdminServer({
    listen: { host: '127.0.0.1', port },
    token: newToken(),
    groups,
    log,
  })
  return {
    ...server,
    async close() {
      await server.close()
      await worlds.close()
    },
  }
}
