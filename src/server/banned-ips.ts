import { join } from 'node:path'
import { z } from 'zod'
import { ListFile } from './list-file.ts'

export interface IpBan {
  /** As the file spells it. */
  address: string
  reason: string | undefined
  expires: Date | undefined
}

const text = z.string().optional().catch(undefined)
const entrySchema = z.object({ ip: z.string(), reason: text, expires: text })

/** The server's `banned-ips.json`, which it rewrites at each `ban-ip` and `pardon-ip`. */
export class BannedIpsFile {
  readonly #file: ListFile<z.output<typeof entrySchema>>

  constructor(dir: string, warn: (message: string) => void) {
    this.#file = new ListFile(join(dir, 'banned-ips.json'), entrySchema, (file, reason) =>
      warn(`${file} cannot be read, so the IP bans stay as they were: ${reason}`),
    )
  }

  /** Undefined if the last bans stand. */
  readIfChanged(): IpBan[] | undefined {
    return this.#file
      .readIfChanged()
      ?.map(({ ip, reason, expires = '' }) => ({ address: ip.trim(), reason, expires: parseDate(expires) }))
  }
}

/** `2030-01-31 12:00:00 +0100`. To the server anything else, like `forever`, is no end. */
export function parseDate(written: string): Date | undefined {
  const [, day, time, hours, minutes] = /^(\S+) (\S+) ([+-]\d\d):?(\d\d)$/.exec(written.trim()) ?? []
  const date = new Date(`${day}T${time}${hours}:${minutes}`)
  return Number.isNaN(date.getTime()) ? undefined : date
}
