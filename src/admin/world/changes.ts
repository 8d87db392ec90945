import { z } from 'zod'
import { type ChangeRequest, INPUTS } from '../../app/worlds/requests.ts'
import type { Worlds } from '../../app/worlds/worlds.ts'
import type { Outcome } from '../map-contract.ts'
import { type Route, route } from '../route.ts'
import { SELECTION_BYTES } from './inputs.ts'

const TREE_BYTES = 1024 ** 2
const OPENINGS = { 'dry-run': 'This would', queued: 'Queued for the next restart:', done: 'Done:' }

export function changeRoutes(worlds: Worlds): Route[] {
  const change = (path: string, kind: keyof typeof INPUTS, maxBodyBytes = SELECTION_BYTES) =>
    route({
      method: 'POST',
      path,
      input: z.strictObject({ ...INPUTS[kind], dryRun: z.boolean().optional() }),
      maxBodyBytes,
      handle: ({ dryRun, ...input }, signal) =>
        outcomeOf(worlds, { kind, ...input } as ChangeRequest, dryRun, signal),
    })
  return [
    change('/api/world/peel', 'peel'),
    change('/api/world/undo', 'undo'),
    change('/api/map/peel', 'peel-one'),
    change('/api/map/export', 'export'),
    change('/api/map/delete', 'delete'),
    change('/api/map/paste', 'paste'),
    change('/api/map/chunk', 'nbt', TREE_BYTES),
  ]
}

async function outcomeOf(
  worlds: Worlds,
  request: ChangeRequest,
  isDryRun: boolean | undefined,
  signal: AbortSignal,
): Promise<Outcome> {
  const { description, state, chunks, bytesFreed, notes, error } = isDryRun
    ? { ...(await worlds.dryRun(request, signal)), state: 'dry-run' as const }
    : await worlds.submit(request, signal)
  const failure = error ? ` It failed in part: ${error}.` : ''
  return { state, chunks, bytesFreed, notes, error, message: `${OPENINGS[state]} ${description}.${failure}` }
}
