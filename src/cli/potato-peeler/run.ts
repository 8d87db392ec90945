import { availableParallelism } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Log } from '../../app/log.ts'
import { inWords } from '../../app/time-words.ts'
import { codeOf, messageOf } from '../../codec/errors.ts'
import { peel } from '../../peel/peel.ts'
import { describeReport, type PeelReport } from '../../peel/report.ts'
import { findTargets } from '../../peel/targets.ts'
import { runLongTask } from '../long-task.ts'
import { honourNohup } from '../nohup.ts'
import { printJson } from '../output.ts'
import { type CommandLine, readCommandLine } from './command-line.ts'
import { coolDownLeft, startCoolDown } from './cool-down.ts'
import type { Flags } from './flags.ts'
import { openLog } from './log.ts'
import { runServerJar } from './server-jar.ts'

type Outcome = 'done' | 'failed' | 'interrupted'

const HIGHEST_USUAL_TICKS = 200
const PAUSE_SECONDS = 20

/** Does what PotatoPeeler does with these arguments, and returns the exit status. */
export async function runAsPotatoPeeler(args: string[]): Promise<number> {
  const line = await readCommandLine(args)
  const { flags, serverArgs } = line
  // A reader that goes away must not end a peel, or keep the server from starting.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})
  const isUnderNohup = honourNohup()
  const log = openLog(flags)
  for (const note of line.notes) log.info(note)
  log.debug(`The options are ${JSON.stringify(flags)}`)
  if (flags.serverJar === undefined && serverArgs.length > 0) {
    log.warn(`These arguments are ignored, as there is no --server-jar: ${serverArgs.join(' ')}`)
  }

  const outcome = await peelIfDue(line, log)
  if (flags.serverJar !== undefined && outcome !== 'interrupted')
    return runServerJar({ ...line, jar: flags.serverJar, isUnderNohup }, log)
  return outcome === 'done' ? 0 : 1
}

async function peelIfDue(line: CommandLine, log: Log): Promise<Outcome> {
  const { minInhabited = 0, dryRun } = line.peelOptions
  const isHigh = minInhabited > HIGHEST_USUAL_TICKS
  if (isHigh) {
    log.warn(
      `--min-inhabited is above ${HIGHEST_USUAL_TICKS} ticks (10 seconds), so land that is in use may go`,
    )
  }
  const skipReason = reasonToSkip(line.flags, log)
  if (skipReason) {
    log.info(`The peel is skipped: ${skipReason}`)
    return 'done'
  }
  if (isHigh && !dryRun) {
    log.warn(`The peel begins in ${PAUSE_SECONDS} seconds; Ctrl-C calls it off`)
    await sleep(PAUSE_SECONDS * 1000)
  }
  return peelWorlds(line, log)
}

function reasonToSkip({ worldDirs = [], skipPeeler, coolDown }: Flags, log: Log): string | undefined {
  if (skipPeeler) return '--skip-peeler is set'
  if (worldDirs.length === 0) return 'there are no --world-dirs'
  const left = coolDownLeft(coolDown, log)
  return left > 0 ? `the cool-down has ${inWords(left)} to go` : undefined
}

async function peelWorlds({ flags, peelOptions }: CommandLine, log: Log): Promise<Outcome> {
  const states = flags.worldDirs!.map((path) => lookAt(path, log))
  const isFound = (_: string, index: number) => states[index] === 'found'
  const paths = { worldDirs: flags.worldDirs!.filter(isFound), outputDirs: flags.outputDirs?.filter(isFound) }
  const isAnyRefused = states.includes('refused')
  if (paths.worldDirs.length === 0) return isAnyRefused ? 'failed' : 'done'

  const threads =
    peelOptions.threads ?? (flags.threadsNum && Math.min(flags.threadsNum, availableParallelism()))
  const into = paths.outputDirs ? `into ${paths.outputDirs.join(', ')}` : 'in place'
  log.info(
    `Peeling ${paths.worldDirs.join(', ')} ${into}, up to ${peelOptions.minInhabited ?? 0} ticks inhabited`,
  )
  let signal: AbortSignal | undefined
  try {
    const report = await runLongTask('Peeling', (task) => {
      signal = task.signal
      return peel(paths, { ...peelOptions, threads, ...task })
    })
    logReport(report, log)
    if (flags.json) printJson(report)
    if (signal?.aborted) return 'interrupted'
    if (!report.dryRun && report.dimensions.some(({ status }) => status === 'peeled')) startCoolDown(log)
    return report.failed || isAnyRefused ? 'failed' : 'done'
  } catch (error) {
    log.error(`The peel failed: ${messageOf(error)}`)
    return signal?.aborted ? 'interrupted' : 'failed'
  }
}

/** One path that leads nowhere would make `peel` refuse them all. */
function lookAt(path: string, log: Log): 'found' | 'missing' | 'refused' {
  try {
    findTargets({ worldDirs: [path] }, {})
    return 'found'
  } catch (error) {
    const isMissing = codeOf(error) === 'no-world'
    log[isMissing ? 'warn' : 'error'](`A world is skipped: ${messageOf(error)}`)
    return isMissing ? 'missing' : 'refused'
  }
}

function logReport(report: PeelReport, log: Log): void {
  for (const dimension of report.dimensions) log.debug(JSON.stringify(dimension))
  for (const line of describeReport(report)) log.info(line)
  if (report.failed) log.error('The peel failed; the lines above say where')
}
