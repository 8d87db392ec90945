import { messageOf } from '../codec/errors.ts'
import type { CycleParts, Task } from './cycle-parts.ts'
import type { TaskPhase } from './cycle-state.ts'

/** What the cycle lends to its upkeep. */
export interface UpkeepHost {
  /** Why the last server may have left its worlds unsaved. */
  disorder: string | undefined
  isEnding(): boolean
  perform(phase: TaskPhase, task: Task): Promise<{ error: unknown } | undefined>
  onProgress(signal: AbortSignal, fraction: number): void
  /** Called last, and at once if there is no task, so that no request finds the cycle still at rest. */
  proceed(): Promise<void>
}

const CHANGES_WAIT = 'The queued changes to the worlds wait for the next restart'

/** The backup, the queued changes and the peel, each only if what came before it allows. */
export async function runUpkeep(
  occasion: 'start' | 'restart',
  parts: CycleParts,
  cycle: UpkeepHost,
): Promise<void> {
  const { afterStop, changes, peeler, log } = parts
  let shouldChange = changes?.isDue() ?? false
  if (cycle.disorder !== undefined) {
    if (shouldChange) log.warn(CHANGES_WAIT)
    const skipped = afterStop ? 'hooks.afterStop and no peel' : 'peel'
    log.warn(`No ${skipped} this time, as the server did not stop in good order: ${cycle.disorder}`)
    return cycle.proceed()
  }
  let shouldPeel = peeler.isDue(occasion)
  // Before the first start too, so that no peel goes without its backup.
  if (afterStop && (occasion === 'restart' || shouldPeel || shouldChange)) {
    const failure = await cycle.perform('backing up', afterStop)
    if (failure) log.error(`${messageOf(failure.error)}${shouldPeel ? '. No peel this time' : ''}`)
    if (failure && shouldChange) log.warn(CHANGES_WAIT)
    if (failure || cycle.isEnding()) shouldPeel = shouldChange = false
  }
  if (shouldChange) {
    let barsPeel = false
    const failure = await cycle.perform('changing', async (signal) => {
      barsPeel = await changes!.run(signal)
    })
    if (failure) log.error(`The queued changes failed: ${messageOf(failure.error)}`)
    if (barsPeel && shouldPeel) log.info('No scheduled peel this time, as the worlds have just been changed')
    if (barsPeel || failure || cycle.isEnding()) shouldPeel = false
  }
  if (shouldPeel) {
    const peel: Task = (signal) => peeler.peel(signal, (fraction) => cycle.onProgress(signal, fraction))
    const failure = await cycle.perform('peeling', peel)
    if (failure) log.error(`The peel failed: ${messageOf(failure.error)}`)
  }
  return cycle.proceed()
}
