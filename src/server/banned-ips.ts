import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { z } from 'zod'
import { codeOf, messageOf } from '../codec/errors.ts'
import { decodeTextFile } from '../codec/text-file.ts'

export interface IpBan {
  /** As the file spells it. */
  address: string
  reason: string | undefined
  expires: Date | undefined
}

const text = z.string().optional().catch(undefined)
/** Like the server, this passes over an entry without an address. */
const entriesSchema = z.array(
  z.object({ ip: z.string(), reason: text, expires: text }).optional().catch(undefined),
)

/** The server's `banned-ips.json`, which it rewrites at each `ban-ip` and `pardon-ip`. */
export class BannedIpsFile {
  readonly #file: string
  readonly #warn: (message: string) => void
  #stamp = ''

  constructor(dir: string, warn: (message: string) => void) {
    this.#file = join(dir, 'banned-ips.json')
    this.#warn = warn
  }

  /** Undefined if the file is as it was last time, or cannot be read: either way the last bans stand. */
  readIfChanged(): IpBan[] | undefined {
    const stamp = this.#currentStamp()
    if (stamp === this.#stamp) return undefined
    this.#stamp = stamp
    try {
      return parseBans(decodeTextFile(readFileSync(this.#file)))
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return []
      const reason = error instanceof z.ZodError ? 'it is not a list' : messageOf(error)
      this.#warn(`${this.#file} cannot be read, so the IP bans stay as they were: ${reason}`)
      return undefined
    }
  }

  #currentStamp(): string {
    try {
      const { ino, size, ctimeMs } = statSync(this.#file)
      return `${ino} ${size} ${ctimeMs}`
    } catch (error) {
      return messageOf(error)
    }
  }
}

function parseBans(json: string): IpBan[] {
  const entries = json.trim() === '' ? [] : entriesSchema.parse(JSON.parse(json))
  return entries
    .filter((entry) => entry !== undefined)
    .map(({ ip, reason, expires = '' }) => ({ address: ip.trim(), reason, expires: parseDate(expires) }))
}

/** `2030-01-31 12:00:00 +0100`. To the server anything else, like `forever`, is no end. */
function parseDate(written: string): Date | undefined {
  const [, day, time, hours, minutes] = /^(\S+) (\S+) ([+-]\d\d):?(\d\d)$/.exec(written.trim()) ?? []
  const date = new Date(`${day}T${time}${hours}:${minutes}`)
  return Number.isNaN(date.getTime()) ? undefined : date
}
