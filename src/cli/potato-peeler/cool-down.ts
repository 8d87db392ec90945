import { writeFileSync } from 'node:fs'
import type { Log } from '../../app/log.ts'
import { messageOf } from '../../codec/errors.ts'
import { decodeTextFile } from '../../codec/text-file.ts'
import { readIfPresent } from '../../region/region-folder.ts'

/** The time of the last peel in seconds since 1970. PotatoPeeler cannot read it with a newline. */
const LAST_RUN_FILE = 'peeler.lrt'

/** In milliseconds; zero if a peel is due. */
export function coolDownLeft(minutes: number, log: Log): number {
  if (minutes === 0) return 0
  try {
    return Math.max(lastRun() + minutes * 60_000 - Date.now(), 0)
  } catch (error) {
    log.warn(`${LAST_RUN_FILE} is ignored: ${messageOf(error)}`)
    return 0
  }
}

export function startCoolDown(log: Log): void {
  try {
    writeFileSync(LAST_RUN_FILE, String(Math.floor(Date.now() / 1000)))
  } catch (error) {
    log.warn(`The cool-down cannot be started: ${messageOf(error)}`)
  }
}

function lastRun(): number {
  const bytes = readIfPresent(LAST_RUN_FILE)
  if (!bytes) return -Infinity
  const text = decodeTextFile(bytes).trim()
  if (!/^\d+$/.test(text))
    throw new Error(`expected seconds since 1970, not ${JSON.stringify(text.slice(0, 40))}`)
  // A minute ahead is a clock that was put right. More must not hold peels off until that time has come.
  if (Number(text) * 1000 > Date.now() + 60_000) throw new Error('its time is in the future')
  return Number(text) * 1000
}
