import { availableParallelism } from 'node:os'
import { RussetError } from '../../codec/errors.ts'
import type { PluginHost } from '../../plugin/host/plugin-host.ts'
import type { Config } from '../config/load.ts'
import type { QueuedChanges } from '../cycle-parts.ts'
import type { Log } from '../log.ts'
import { type ServerPeeler, UNSAVED } from '../peeler.ts'
import type { StateFile } from '../state-file.ts'
import type { Setting } from './setting.ts'
import { Worlds } from './worlds.ts'

interface Parts extends Required<Pick<Setting, 'cycle'>> {
  config: Config
  state: StateFile
  log: Log
  peeler: ServerPeeler
  plugins: Pick<PluginHost, 'beforePeel' | 'unfinishedWork'>
}

/** The worlds of the wrapped server, and the step of the cycle that makes their queued changes. */
export function worldsOfServer({ config, state, log, peeler, plugins, cycle }: Parts): {
  worlds: Worlds
  changes: QueuedChanges
} {
  const worlds = new Worlds({
    dir: config.server.address ? undefined : config.server.dir,
    stateDir: config.stateDir,
    log,
    // The server keeps its cores.
    threads: availableParallelism() >= 8 ? 2 : 1,
    undoExpiry: config.peel.undoExpiry,
    peelOptions: peeler.peelOptions,
    async protectedAreas() {
      const { areas, skipReason } = await plugins.beforePeel('edit')
      if (skipReason !== undefined) throw new RussetError('peel-called-off', skipReason)
      return areas
    },
    peel: peeler.peelNow,
    cycle,
  })
  const changes: QueuedChanges = {
    isDue() {
      if (config.server.address || worlds.queue.all.length === 0) return false
      const hindrance = state.current.unsaved ? UNSAVED : plugins.unfinishedWork
      if (hindrance) log.warn(`The queued changes to the worlds wait, as ${hindrance}`)
      return !hindrance
    },
    async run(signal) {
      await peeler.rest()
      return worlds.runQueued(signal)
    },
  }
  return { worlds, changes }
}
