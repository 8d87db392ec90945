import { ProtocolError } from '../../protocol/errors.ts'

const BURST_SECONDS = 7

/**
 * Bounds what a client sends by its inflated size. Packet counts and compression ratios would not do: mods
 * exceed any sane count, and an ordinary book any sane ratio.
 */
export class ByteBudget {
  readonly #perSecond: number
  #left: number
  #updated = performance.now()

  constructor(perSecond: number) {
    this.#perSecond = perSecond
    this.#left = perSecond * BURST_SECONDS
  }

  spend(bytes: number): void {
    const now = performance.now()
    const earned = ((now - this.#updated) / 1000) * this.#perSecond
    this.#left = Math.min(this.#left + earned, this.#perSecond * BURST_SECONDS) - bytes
    this.#updated = now
    if (this.#left >= 0) return
    const limit = `${this.#perSecond / 2 ** 20} MiB a second (limits.mebibytesPerSecond)`
    throw new ProtocolError('too-much-data', `sent packets that inflate to more than ${limit}`)
  }
}
