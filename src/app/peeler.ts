import { peel } from '../peel/peel.ts'
import { describeReport } from '../peel/report.ts'
import type { PluginHost } from '../plugin/host/plugin-host.ts'
import type { Config } from './config/load.ts'
import type { CycleParts, Peeler } from './cycle-parts.ts'
import { IndexKeeper } from './index-keeper.ts'
import type { Log } from './log.ts'
import type { StateFile } from './state-file.ts'
import { inWords } from './time-words.ts'

/** Peels the worlds of the wrapped server as the configuration says. */
export function createPeeler(
  config: Config,
  state: StateFile,
  log: Log,
  plugins: Pick<PluginHost, 'beforePeel' | 'announce'>,
): Peeler & Required<Pick<CycleParts, 'onPhase'>> & { rest(): Promise<void> } {
  const { enabled, onStart, coolDown, ...rules } = config.peel
  const paths = { dirs: [config.server.dir] }
  const keeper = enabled && !config.server.address ? new IndexKeeper(paths, rules, log) : undefined
  const coolDownLeft = (): number => {
    const { lastPeel } = state.current
    const elapsed = lastPeel === undefined ? Infinity : Date.now() - Date.parse(lastPeel)
    // A time in the future comes from a clock that was wrong, and must not hold peels off until then.
    return elapsed < 0 ? 0 : Math.max(coolDown - elapsed, 0)
  }
  return {
    onPhase(phase, goal) {
      if (phase === 'running') keeper?.keepFresh()
      else if (phase === 'stopping' && goal === 'run' && coolDownLeft() === 0) keeper?.prepareForPeel()
      else if (phase !== 'stopped' && phase !== 'peeling') void keeper?.rest()
    },

    /** Resolves when nothing of the peel's reads the worlds or writes beside them. */
    rest: async () => keeper?.rest(),

    isDue(occasion) {
      if (!enabled || (occasion === 'start' && !onStart)) return false
      if (state.current.unsaved) {
        log.warn('No peel this time, as the server is not known to have stopped in good order')
        return false
      }
      const wait = coolDownLeft()
      if (wait === 0) return true
      log.info(`No peel this time, as peel.coolDown has ${inWords(wait)} to go`)
      return false
    },

    async peel(signal, onProgress) {
      const { areas: protectedAreas, skipReason } = await plugins.beforePeel()
      if (skipReason !== undefined) return log.warn(`No peel this time, as ${skipReason}`)
      const began = new Date()
      let summary = { failed: true, chunksRemoved: 0, bytesRemoved: 0 }
      try {
        log.info(`Peeling the worlds in ${config.server.dir}`)
        const workers = await keeper?.handOver()
        const report = await peel(paths, {
          ...rules,
          protectedAreas,
          workers,
          defersIndex: true,
          signal,
          onProgress,
        })
        summary = {
          failed: report.failed,
          chunksRemoved: report.chunksRemoved,
          bytesRemoved: report.bytesRemoved,
        }
        for (const line of describeReport(report)) log.info(line)
        if (report.failed) log.error('The peel failed; the lines above say where')
        else if (!report.interrupted) state.update({ lastPeel: began.toISOString() })
      } finally {
        await plugins.announce('afterPeel', summary)
      }
    },
  }
}
