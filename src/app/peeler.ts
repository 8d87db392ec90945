import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { type PeelOptions, peel } from '../peel/peel.ts'
import { describeReport, type PeelReport } from '../peel/report.ts'
import type { PluginHost } from '../plugin/host/plugin-host.ts'
import { doubtAboutPlaces } from '../server/moving-options.ts'
import type { Config } from './config/load.ts'
import type { CycleParts, Peeler } from './cycle-parts.ts'
import { IndexKeeper } from './index-keeper.ts'
import type { Log } from './log.ts'
import type { StateFile } from './state-file.ts'
import { inWords } from './time-words.ts'
import type { PeelRun } from './worlds/setting.ts'

export interface ServerPeeler extends Peeler, Required<Pick<CycleParts, 'onPhase'>> {
  rest(): Promise<void>
  peelOptions(dryRun: boolean): Promise<PeelOptions>
  peelNow(run: PeelRun): Promise<PeelReport>
}

export const UNSAVED = 'the server is not known to have stopped in good order'

/** Peels the worlds of the wrapped server as the configuration says. */
export function createPeeler(
  config: Config,
  state: StateFile,
  log: Log,
  plugins: Pick<PluginHost, 'beforePeel' | 'announce'>,
  record: (peel: () => Promise<PeelReport>) => Promise<unknown>,
): ServerPeeler {
  const { enabled, onStart, coolDown, ...rules } = config.peel
  const paths = { dirs: [config.server.dir] }
  const keeper = enabled && !config.server.address ? new IndexKeeper(paths, rules, log) : undefined
  const coolDownLeft = (): number => {
    const { lastPeel } = state.current
    const elapsed = lastPeel === undefined ? Infinity : Date.now() - Date.parse(lastPeel)
    // A time in the future comes from a clock that was wrong, and must not hold peels off until then.
    return elapsed < 0 ? 0 : Math.max(coolDown - elapsed, 0)
  }
  async function peelOptions(dryRun: boolean): Promise<PeelOptions> {
    const doubt = doubtAboutPlaces(config.server)
    if (doubt) throw calledOff(doubt)
    const { areas: protectedAreas, skipReason } = await plugins.beforePeel(dryRun ? 'preview' : 'peel')
    if (skipReason === undefined) return { ...rules, protectedAreas }
    throw calledOff(skipReason)
  }

  /** Whatever the schedule says. */
  async function peelNow(run: PeelRun): Promise<PeelReport> {
    if (run.dryRun) return peel(paths, { ...(await peelOptions(true)), ...run })
    if (state.current.unsaved) throw calledOff(UNSAVED)
    const options = await peelOptions(false)
    const began = new Date()
    let summary = { failed: true, chunksRemoved: 0, bytesRemoved: 0 }
    try {
      log.info(`Peeling the worlds in ${config.server.dir}`)
      const workers = await keeper?.handOver()
      const report = await peel(paths, { ...options, workers, ...run })
      summary = {
        failed: report.failed,
        chunksRemoved: report.chunksRemoved,
        bytesRemoved: report.bytesRemoved,
      }
      for (const line of describeReport(report)) log.info(line)
      if (report.failed) log.error('The peel failed; the lines above say where')
      else if (!report.interrupted && !run.only) state.update({ lastPeel: began.toISOString() })
      return report
    } finally {
      await plugins.announce('afterPeel', summary)
    }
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
        log.warn(`No peel this time, as ${UNSAVED}`)
        return false
      }
      const wait = coolDownLeft()
      if (wait === 0) return true
      log.info(`No peel this time, as peel.coolDown has ${inWords(wait)} to go`)
      return false
    },

    async peel(signal, onProgress) {
      try {
        await record(() => peelNow({ signal, onProgress }))
      } catch (error) {
        if (codeOf(error) !== 'peel-called-off') throw error
        log.warn(messageOf(error))
      }
    },

    peelOptions,
    peelNow,
  }
}

function calledOff(reason: string): RussetError {
  return new RussetError('peel-called-off', `No peel this time, as ${reason}`)
}
