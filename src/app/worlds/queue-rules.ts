// What a queued change means for those that follow it. A missing result is a failure.
import { RussetError } from '../../codec/errors.ts'
import type { Target } from '../../edit/target.ts'
import { seedsFor } from './dimensions.ts'
import type { Queued } from './queue.ts'
import type { ChangeRequest } from './requests.ts'
import type { Result } from './result.ts'

/** Throws if what held when the change was asked for holds no longer. */
export function refuseIfOutdated({ request, seeds }: Queued, dimensions: Map<string, Target>): void {
  const now = seedsFor(request, dimensions)
  const place = Object.keys(seeds).find((key) => now[key] !== seeds[key])
  if (place) {
    const reason = 'the world is gone, or its seed is not the one it had when this was asked for'
    throw new RussetError('other-world', reason, { place })
  }
}

/** A move is a paste and then a delete, and an export may be the only copy of what goes after it. */
export function isCopy({ kind }: ChangeRequest): boolean {
  return kind === 'paste' || kind === 'export'
}

export function removesChunks(request: ChangeRequest): boolean {
  return request.kind === 'paste'
    ? !!request.overwrite
    : ['delete', 'peel', 'peel-one'].includes(request.kind)
}

/** A change to a stopped server goes ahead of the queue. Throws if that could leave chunks without their copy. */
export function refuseOvertaking(request: ChangeRequest, waiting: Queued[]): void {
  const copy = removesChunks(request) && waiting.find((it) => isCopy(it.request))
  const removal = request.kind === 'paste' && waiting.find((it) => removesChunks(it.request))
  const queued = copy || removal
  if (!queued) return
  const what = copy ? 'copy' : 'removal'
  const reason = `a ${what} is still queued (${queued.description}); start the server first, or cancel that ${what}`
  throw new RussetError('busy', reason)
}

/** The count alone does not tell: chunks that were generated since can make up for those that were skipped. */
export function isShortCopy({ request, chunks }: Queued, result: Result | undefined): boolean {
  return isCopy(request) && (!result || result.error !== null || !!result.hasGaps || result.chunks < chunks)
}

/**
 * It would take what was just put there, what has no copy yet, more than a peel was shown to, or the turn of a
 * failed undo.
 */
export function barsScheduledPeel(change: Queued, result: Result | undefined): boolean {
  const { kind } = change.request
  if (isShortCopy(change, result)) return true
  if (kind === 'paste' || kind === 'nbt') return result !== undefined && result.chunks > 0
  return kind === 'undo' || ((kind === 'peel' || kind === 'peel-one') && result !== undefined)
}
