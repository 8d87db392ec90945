import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { z } from 'zod'
import { RussetError } from '../../codec/errors.ts'
import { changeRequest } from './requests.ts'
import { StoredFile } from './stored-file.ts'

const MAX_CHANGES = 100
const MAX_BYTES = 8 * 1024 ** 2

const queued = z.object({
  id: z.string(),
  time: z.iso.datetime(),
  description: z.string(),
  request: changeRequest,
  /** How many its dry run came to. */
  chunks: z.number(),
  /** By the key of each dimension that it names, where the world tells its seed. */
  seeds: z.record(z.string(), z.string()),
  /** On the disk before the change begins, so that after a kill it is not made a second time. */
  hasBegun: z.boolean().optional(),
})
export type Queued = z.output<typeof queued>
const schema = z.object({ version: z.literal(1), changes: z.array(queued) })

/** The changes that wait for the server to be down. Each method throws if the file cannot be written. */
export class ChangeQueue {
  readonly #file: StoredFile<z.output<typeof schema>>

  constructor(stateDir: string, warn: (message: string) => void) {
    this.#file = new StoredFile(join(stateDir, 'world-queue.json'), schema, { version: 1, changes: [] }, warn)
  }

  get all(): Queued[] {
    return this.#file.content.changes
  }

  get waiting(): Queued[] {
    return this.all.filter(({ hasBegun }) => !hasBegun)
  }

  add(asked: Omit<Queued, 'id' | 'time' | 'hasBegun'>): void {
    const change = { id: randomUUID(), time: new Date().toISOString(), ...asked }
    // Only the last change can be undone, so none may come between.
    const changes = asked.request.kind === 'undo' ? [change, ...this.all] : [...this.all, change]
    if (changes.length > MAX_CHANGES || JSON.stringify(changes).length > MAX_BYTES)
      throw new RussetError('queue-full', 'the queue has no room for this; restart or stop the server first')
    this.#file.update({ changes })
  }

  begin(id: string): void {
    this.#file.update({ changes: this.all.map((it) => (it.id === id ? { ...it, hasBegun: true } : it)) })
  }

  remove(id: string): void {
    this.#file.update({ changes: this.all.filter((change) => change.id !== id) })
  }
}
