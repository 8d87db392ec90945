// Users' own changes: modules whose default export edits each chunk in place.
import { messageOf, RussetError } from '../../codec/errors.ts'
import { Chunk } from '../../world/chunk/chunk.ts'
import { loadScript } from '../query/script.ts'
import type { Draft } from './draft.ts'

export function runScript(draft: Draft, path: string): void {
  const script = loadScript(path)
  let view: Chunk | undefined
  // Frozen, so that an assignment fails where it would have no effect.
  const chunk = Object.freeze({
    ...draft.position,
    timestamp: draft.stored('region')!.timestamp >>> 0,
    get region() {
      return draft.root('region')
    },
    get entities() {
      return draft.root('entities')
    },
    get poi() {
      return draft.root('poi')
    },
    get view() {
      view ??= new Chunk(draft.format.root, draft.root('entities'), { poi: draft.root('poi') })
      return view
    },
  })
  let result: unknown
  try {
    result = script(chunk)
  } catch (cause) {
    throw new RussetError('bad-script', `the script failed: ${messageOf(cause)}`, { cause })
  }
  if (result instanceof Promise) {
    // Unheard, its failure would end the thread.
    result.catch(() => {})
    throw new RussetError('bad-script', 'the script must make its changes at once, and not be async')
  }
  const entities = view?.toNbt().entities
  if (entities && !draft.root('entities')) draft.addEntitiesPart(entities)
}
