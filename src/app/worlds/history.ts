import { readdir, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { z } from 'zod'
import { messageOf } from '../../codec/errors.ts'
import type { Target } from '../../edit/target.ts'
import { STORES } from '../../world/layout.ts'
import { StoredFile } from './stored-file.ts'

export const MAX_CHANGES = 50
const MAX_SIZES = 400
const MAX_ERROR_LENGTH = 1000

const pastChange = z.object({
  /** That of its undo data, if it has any. */
  id: z.string(),
  time: z.iso.datetime(),
  kind: z.enum(['peel', 'edit', 'undo']),
  description: z.string(),
  chunks: z.number().nullable(),
  bytesFreed: z.number().nullable(),
  error: z.string().nullable(),
  isUndone: z.boolean(),
})
export type PastChange = z.output<typeof pastChange>
const schema = z.object({
  version: z.literal(1),
  sizes: z.array(z.object({ time: z.iso.datetime(), bytes: z.number() })),
  changes: z.array(pastChange),
})
type Content = z.output<typeof schema>

/** The worlds' size over time, and the last changes, both oldest first. Losing it stops nothing. */
export class History {
  readonly #file: StoredFile<Content>
  readonly #warn: (message: string) => void

  constructor(stateDir: string, warn: (message: string) => void) {
    this.#file = new StoredFile(
      join(stateDir, 'world-history.json'),
      schema,
      { version: 1, sizes: [], changes: [] },
      warn,
    )
    this.#warn = warn
  }

  get content(): Content {
    return this.#file.content
  }

  addChange(change: PastChange, undone?: string): void {
    const earlier = this.content.changes.map((it) => (it.id === undone ? { ...it, isUndone: true } : it))
    const error = change.error?.slice(0, MAX_ERROR_LENGTH) ?? null
    this.#update({ changes: [...earlier, { ...change, error }].slice(-MAX_CHANGES) })
  }

  /** When it is full, the older half is thinned out, so that it reaches ever further back. */
  addSizes(...added: Content['sizes']): void {
    const sizes = [...this.content.sizes, ...added].sort((a, b) => Date.parse(a.time) - Date.parse(b.time))
    const isKept = (index: number) => sizes.length <= MAX_SIZES || index >= MAX_SIZES / 2 || index % 2 === 0
    this.#update({ sizes: sizes.filter((_, index) => isKept(index)) })
  }

  #update(changes: Partial<Content>): void {
    try {
      this.#file.update(changes)
    } catch (error) {
      this.#warn(`The history of the worlds cannot be written: ${messageOf(error)}`)
    }
  }
}

/** The bytes of terrain, entities and points of interest. Files may come and go meanwhile. */
export async function sizeOf(targets: Iterable<Target>): Promise<number> {
  let bytes = 0
  for (const folder of [...targets].flatMap(({ dimension }) =>
    STORES.map((store) => join(dimension.dir, store)),
  )) {
    for (const name of await readdir(folder).catch(() => []))
      bytes += (await stat(join(folder, name)).catch(() => undefined))?.size ?? 0
  }
  return bytes
}
