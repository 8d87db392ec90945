import { join } from 'node:path'
import { z } from 'zod'
import { ListFile } from './list-file.ts'

const entrySchema = z.object({ uuid: z.string().trim().toLowerCase(), name: z.string() })

/** The server's `ops.json`, as it is at this moment. */
export class Operators {
  readonly #file: ListFile<z.output<typeof entrySchema>>
  #entries: z.output<typeof entrySchema>[] = []

  constructor(dir: string, warn: (message: string) => void) {
    this.#file = new ListFile(join(dir, 'ops.json'), entrySchema, (file, reason) =>
      warn(`${file} cannot be read, so the operators stay as they were: ${reason}`),
    )
  }

  /** The server goes by the UUID alone. The name has to do for someone whose UUID only the server will learn. */
  includes({ name, uuid }: { name: string; uuid: string | undefined }): boolean {
    this.#entries = this.#file.readIfChanged() ?? this.#entries
    return this.#entries.some((entry) => (uuid === undefined ? entry.name === name : entry.uuid === uuid))
  }
}
