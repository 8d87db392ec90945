import type { Frame } from '../../protocol/frame.ts'
import type { Subscription } from './bus.ts'

const MAX_PACKETS = 4096
const MAX_BYTES = 8 * 2 ** 20

interface Entry {
  readonly frame: Frame
  readonly arrivedAt: number
  skipped?: ReadonlySet<Subscription>
}

/** The packets behind one that is held back, until the lane has caught up. */
export class Backlog {
  readonly drained: Promise<void>
  /** Whether a switch of state has been held back. The ids after it mean other packets. */
  holdsSwitch = false
  /** The time lost to a handler that was given up on does not count against the others. */
  forgivenAt = 0
  #entries: Entry[] = []
  #bytes = 0
  readonly #givenUpOn = new Set<Subscription>()
  readonly #skipped = new Set<Subscription>()
  /** When the sender first had to pause. What it sends after that has waited in the socket. */
  #filledAt: number | undefined
  #resolveDrained!: () => void
  #resolveRoom: (() => void) | undefined

  constructor() {
    this.drained = new Promise((resolve) => {
      this.#resolveDrained = resolve
    })
  }

  /** A promise means that nothing more may be added until then. */
  add(frame: Frame): Promise<void> | undefined {
    this.#entries.push({ frame, arrivedAt: this.#filledAt ?? performance.now() })
    this.#bytes += frame.end - frame.start
    if (this.#fill < 1) return undefined
    this.#filledAt ??= performance.now()
    return new Promise((resolve) => {
      this.#resolveRoom = resolve
    })
  }

  take(): Entry | undefined {
    const entry = this.#entries.shift()
    if (entry) this.#bytes -= entry.frame.end - entry.frame.start
    if (this.#fill <= 0.5) this.#resolveRoom?.()
    return entry
  }

  /** Once may be chance. After the second time, the packets that are here go on without that handler. */
  giveUpOn(subscription: Subscription): void {
    this.forgivenAt = performance.now()
    if (this.#givenUpOn.has(subscription)) {
      this.#skipped.add(subscription)
      for (const entry of this.#entries) entry.skipped = this.#skipped
    }
    this.#givenUpOn.add(subscription)
  }

  end(): void {
    this.#entries = []
    this.#resolveRoom?.()
    this.#resolveDrained()
  }

  get #fill(): number {
    return Math.max(this.#entries.length / MAX_PACKETS, this.#bytes / MAX_BYTES)
  }
}
