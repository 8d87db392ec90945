import { join } from 'node:path'
import { z } from 'zod'
import { messageOf } from '../codec/errors.ts'
import { parseDate } from './banned-ips.ts'
import { ListFile } from './list-file.ts'
import { usesWhitelist } from './settings.ts'

export interface Guest {
  name: string
  uuid: string | undefined
  isAuthenticated: boolean
}

const entrySchema = z.object({
  uuid: z.string().trim().toLowerCase(),
  name: z.string().trim().toLowerCase(),
  expires: z.string().catch(''),
})
type Entry = z.output<typeof entrySchema>

/** Foretells from the server's files whom it would turn away. The server still decides who gets in. */
export class GuestList {
  readonly #dir: string
  readonly #warn: (message: string) => void
  readonly #whitelist: () => Entry[]
  readonly #operators: () => Entry[]
  readonly #bans: () => Entry[]

  constructor(dir: string, warn: (message: string) => void) {
    this.#dir = dir
    this.#warn = warn
    this.#whitelist = this.#follow('whitelist.json')
    this.#operators = this.#follow('ops.json')
    this.#bans = this.#follow('banned-players.json')
  }

  /** In the server's order: a ban holds for operators too, and the whitelist does not. */
  objectionTo({ name, uuid, isAuthenticated }: Guest): string | undefined {
    // An account keeps its UUID when its name passes to someone else. Of a claim, there is only the name.
    const isGuest = (entry: Entry): boolean =>
      entry.uuid === uuid || (!isAuthenticated && entry.name === name.toLowerCase())
    const isInForce = ({ expires }: Entry): boolean =>
      (parseDate(expires)?.getTime() ?? Infinity) > Date.now()
    if (this.#bans().some((ban) => isGuest(ban) && isInForce(ban))) return 'banned'
    if (!this.#usesWhitelist() || this.#whitelist().some(isGuest) || this.#operators().some(isGuest))
      return undefined
    return 'not on the whitelist'
  }

  #usesWhitelist(): boolean {
    try {
      return usesWhitelist(this.#dir)
    } catch (error) {
      this.#warn(messageOf(error))
      return true
    }
  }

  #follow(name: string): () => Entry[] {
    const list = new ListFile(join(this.#dir, name), entrySchema, (file, reason) =>
      this.#warn(`${file} cannot be read, so its entries stay as they were: ${reason}`),
    )
    let entries: Entry[] = []
    return () => {
      entries = list.readIfChanged() ?? entries
      return entries
    }
  }
}
