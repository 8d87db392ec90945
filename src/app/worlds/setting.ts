import { codeOf } from '../../codec/errors.ts'
import type { PeelOptions } from '../../peel/peel.ts'
import type { PeelReport } from '../../peel/report.ts'
import { standingChanges } from '../../world/undo.ts'
import { type Change, hasExpired } from '../../world/undo-history.ts'
import type { Cycle } from '../cycle.ts'
import type { Log } from '../log.ts'

/** What the worlds belong to: a wrapped server, or the viewer. */
export interface Setting {
  /** A server folder, a world or a dimension. Undefined for a server run elsewhere. */
  dir: string | undefined
  stateDir: string
  log: Log
  /** For previews, tiles and dry runs. */
  threads: number
  undoExpiry: number | undefined
  /** The rules as they are now, with what plugins protect. Throws `peel-called-off` if one objects. */
  peelOptions(dryRun: boolean): Promise<PeelOptions>
  /** What plugins protect from an edit. Throws if one fails or objects. */
  protectedAreas(): Promise<PeelOptions['protectedAreas']>
  /** Peels by those rules. */
  peel(run: PeelRun): Promise<PeelReport>
  /** Without one there is no server to wait for. */
  cycle?: () => Pick<Cycle, 'phase' | 'goal' | 'whileOff'>
}

export type PeelRun = Pick<PeelOptions, 'only' | 'dryRun' | 'workers' | 'signal' | 'onProgress'>

/** The changes that have undo data, oldest first. */
export function changesIn(dir: string | undefined): Change[] {
  try {
    return dir === undefined ? [] : standingChanges(dir)
  } catch (error) {
    if (codeOf(error) === 'no-world') return []
    throw error
  }
}

export function undoableIn(dir: string | undefined): Change | undefined {
  const last = changesIn(dir).at(-1)
  return last && !hasExpired(last) ? last : undefined
}
