import { join } from 'node:path'
import { z } from 'zod'
import { ListFile } from './list-file.ts'

/** Lower levels give none of the game's operator commands, only a reserved slot or the right to build at spawn. */
const COMMAND_LEVEL = 2

const entrySchema = z.object({
  uuid: z.string().trim().toLowerCase(),
  name: z.string(),
  level: z.coerce.number().min(COMMAND_LEVEL),
})

/** Those to whom the server's `ops.json` gives commands at this moment. */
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
