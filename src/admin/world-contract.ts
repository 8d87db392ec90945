// The part of the admin API that tells what has happened to the worlds, in the manner of contract.ts.
import type { Done } from './contract.ts'
import type { Outcome, Trial } from './map-contract.ts'

export interface WorldRoutes {
  'GET /api/world/history': { response: WorldHistory }
  /** Refused with 409 unless that change `canUndo`. With the server running, it is queued for the next restart. */
  'POST /api/world/undo': { request: Trial & { id: string }; response: Outcome }
  /** Peels all worlds, whatever `peel.enabled` and the cool-down say. It is queued like an undo. */
  'POST /api/world/peel': { request: Trial; response: Outcome }
  /** Takes a change off the queue. */
  'POST /api/world/cancel': { request: { id: string }; response: Done }
}

export interface WorldHistory {
  /** Of all worlds together, oldest first, a few hundred at most. A peel has one from before and one from after. */
  sizes: { time: string; bytes: number }[]
  /** The last few dozen, newest first. */
  changes: WorldChange[]
  /** What waits for the next restart, in the order in which it will be done. */
  queued: QueuedChange[]
}

export interface WorldChange {
  id: string
  time: string
  kind: 'peel' | 'edit' | 'undo'
  /** Such as `peel` or `delete 40 chunks`. */
  description: string
  /** Those removed, altered or put back. Null where that is not known, like `bytesFreed`. */
  chunks: number | null
  /** Negative if the worlds grew. */
  bytesFreed: number | null
  /** Why it failed, in whole or in part. */
  error: string | null
  isUndone: boolean
  /** Undo goes back one change at a time, so this is true of one at most, and not while its undo is queued. */
  canUndo: boolean
  /** Null if it has no undo data, or data that does not expire. */
  undoExpiresAt: string | null
}

export interface QueuedChange {
  id: string
  /** When it was asked for. */
  time: string
  kind: WorldChange['kind']
  description: string
}
