import { peel } from '../peel/peel.ts'
import { describeReport } from '../peel/report.ts'
import type { Config } from './config/load.ts'
import type { Peeler, Phase } from './cycle.ts'
import { IndexKeeper } from './index-keeper.ts'
import type { Log } from './log.ts'
import type { StateFile } from './state-file.ts'
import { inWords } from './time-words.ts'

/** Peels the worlds of the wrapped server as the configuration says. */
export function createPeeler(
  config: Config,
  state: StateFile,
  log: Log,
): Peeler & { onPhase(phase: Phase): void } {
  const { enabled, onStart, coolDown, ...rules } = config.peel
  const paths = { dirs: [config.server.dir] }
  const keeper = enabled && !config.server.address ? new IndexKeeper(paths, rules, log) : undefined
  return {
    onPhase(phase) {
      if (phase === 'running') keeper?.keepFresh()
      else if (phase === 'stopping') keeper?.prepareForPeel()
      else if (phase !== 'peeling') void keeper?.rest()
    },

    isDue(occasion) {
      if (!enabled || (occasion === 'start' && !onStart)) return false
      const { unsaved, lastPeel } = state.current
      if (unsaved) {
        log.warn('No peel this time, as the server is not known to have stopped in good order')
        return false
      }
      // A time in the future comes from a clock that was wrong, and must not hold peels off until then.
      const elapsed = lastPeel === undefined ? Infinity : Date.now() - Date.parse(lastPeel)
      if (elapsed < 0 || elapsed >= coolDown) return true
      log.info(`No peel this time, as peel.coolDown has ${inWords(coolDown - elapsed)} to go`)
      return false
    },

    async peel(signal, onProgress) {
      const began = new Date()
      log.info(`Peeling the worlds in ${config.server.dir}`)
      const workers = await keeper?.handOver()
      const report = await peel(paths, { ...rules, workers, signal, onProgress })
      for (const line of describeReport(report)) log.info(line)
      if (report.failed) log.error('The peel failed; the lines above say where')
      else if (!report.interrupted) state.update({ lastPeel: began.toISOString() })
    },
  }
}
