import { networkOf } from '../addresses/ip.ts'
import type { ProxyLog } from '../options.ts'
import { MinuteQuota } from './quota.ts'

const LINES_PER_ADDRESS = 10
const LINES_IN_TOTAL = 100

/** For lines that a stranger can cause at will, and so could fill the log with. */
export class OffenceLog {
  readonly #log: ProxyLog
  readonly #quota = new MinuteQuota(LINES_PER_ADDRESS, LINES_IN_TOTAL, () => this.#sumUp())
  #leftOut = 0

  constructor(log: ProxyLog) {
    this.#log = log
  }

  write(level: 'warn' | 'error', address: string, line: string): void {
    if (this.#quota.take(networkOf(address))) this.#leftOut++
    else this.#log[level](line)
  }

  #sumUp(): void {
    if (this.#leftOut > 0)
      this.#log.warn(`Lines about refused connections left out in the last minute: ${this.#leftOut}`)
    this.#leftOut = 0
  }
}
