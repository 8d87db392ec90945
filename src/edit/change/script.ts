// Users' own changes: modules whose default export edits each chunk in place.
import { RussetError } from '../../codec/errors.ts'
import { Chunk } from '../../world/chunk/chunk.ts'
import { callScript, loadScript } from '../query/script.ts'
import type { Draft } from './draft.ts'

export function runScript(draft: Draft, path: string): void {
  const script = loadScript(path)
  let view: Chunk | undefined
  const facts = { ...draft.position, timestamp: draft.stored('region')!.timestamp >>> 0 }
  const result = callScript(script, facts, (store) => draft.root(store), {
    view: () =>
      (view ??= new Chunk({
        terrain: draft.format.root,
        entities: draft.root('entities'),
        poi: draft.root('poi'),
      })),
  })
  if (result instanceof Promise) {
    throw new RussetError('bad-script', 'the script must make its changes at once, and not be async')
  }
  const entities = view?.toNbt().entities
  if (entities && !draft.root('entities')) draft.addEntitiesPart(entities)
}
