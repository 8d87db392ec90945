import { z } from 'zod'
import { MAX_CHANGES, type PastChange } from '../../app/worlds/history.ts'
import { changesIn, undoableIn } from '../../app/worlds/setting.ts'
import { kindOf, type Worlds } from '../../app/worlds/worlds.ts'
import type { Change } from '../../world/undo-history.ts'
import type { Done } from '../contract.ts'
import { HttpError, type Route, route } from '../route.ts'
import type { WorldChange, WorldHistory } from '../world-contract.ts'

export function historyRoutes(worlds: Worlds): Route[] {
  const { queue, history } = worlds
  return [
    route({
      method: 'GET',
      path: '/api/world/history',
      async handle(): Promise<WorldHistory> {
        await worlds.noteSizeIfDue()
        return {
          sizes: history.content.sizes,
          changes: changesOf(worlds),
          queued: queue.waiting.map(({ id, time, description, request }) => ({
            id,
            time,
            description,
            kind: kindOf(request),
          })),
        }
      },
    }),
    route({
      method: 'POST',
      path: '/api/world/cancel',
      input: z.strictObject({ id: z.string().max(100) }),
      handle({ id }): Done {
        const change = queue.waiting.find((it) => it.id === id)
        if (!change) throw new HttpError(404, 'not-queued', 'no such change is waiting')
        queue.remove(id)
        return { message: `Cancelled: ${change.description}.` }
      },
    }),
  ]
}

/** Those that Russet remembers, and those made by commands, which are known by their undo data. */
function changesOf({ history, queue, setting }: Worlds): WorldChange[] {
  const standing = changesIn(setting.dir)
  const remembered = history.content.changes
  const others = standing.filter(({ id }) => !remembered.some((change) => change.id === id)).map(fromUndoData)
  const isUndoQueued = queue.all.some(({ request }) => request.kind === 'undo')
  const undoable = isUndoQueued ? undefined : undoableIn(setting.dir)
  return [...others, ...remembered]
    .sort((a, b) => Date.parse(a.time) - Date.parse(b.time))
    .slice(-MAX_CHANGES)
    .reverse()
    .map((change) => ({
      ...change,
      canUndo: change.id === undoable?.id,
      undoExpiresAt: standing.find(({ id }) => id === change.id)?.expiresAt ?? null,
    }))
}

function fromUndoData({ id, description, madeAt }: Change): PastChange {
  const kind = description === 'peel' ? 'peel' : 'edit'
  return { id, time: madeAt, kind, description, chunks: null, bytesFreed: null, error: null, isUndone: false }
}
