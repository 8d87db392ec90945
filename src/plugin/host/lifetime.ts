import type { Player } from '../api/player.ts'
import type { Unsubscribe } from '../api/subscription.ts'
import { type Stopwatch, timed } from '../stopwatch.ts'
import type { EventOwner } from './event-bus.ts'
import type { LoadedPlugin } from './loaded-plugin.ts'
import { DISPOSE_TIMEOUT, isThenable, within } from './patience.ts'

/** Holds what a plugin or a service has started, in order to end it. */
export class Lifetime implements EventOwner {
  readonly plugin: LoadedPlugin
  readonly player: Player | undefined
  readonly #subscriptions = new Set<Unsubscribe>()
  readonly #disposers: (() => unknown)[] = []
  #isClosed = false
  #disposed: Promise<void> | undefined

  constructor(plugin: LoadedPlugin, player: Player | undefined) {
    this.plugin = plugin
    this.player = player
  }

  get pluginName(): string {
    return this.plugin.name
  }

  get stopwatch(): Stopwatch {
    return this.plugin.stopwatch
  }

  get isActive(): boolean {
    return !this.#isClosed && this.plugin.state === 'running'
  }

  reportFailure(during: string, error: unknown): void {
    this.plugin.reportFailure(during, error)
  }

  logFailure(during: string, error: unknown): void {
    this.plugin.logFailure(during, error)
  }

  /** Takes charge of a subscription or timer. One that comes after the end is ended at once. */
  track(unsubscribe: Unsubscribe): Unsubscribe {
    const end = (): void => {
      if (this.#subscriptions.delete(end)) unsubscribe()
    }
    this.#subscriptions.add(end)
    if (this.#isClosed) end()
    return end
  }

  onDispose(callback: () => unknown): void {
    if (this.#disposed) this.run('disposal', callback)
    else this.#disposers.push(callback)
  }

  /** For a callback that nothing waits for. */
  run(during: string, callback: () => unknown): void {
    try {
      const result = timed(this.stopwatch, callback)
      if (isThenable(result)) result.then(undefined, (error) => this.reportFailure(during, error))
    } catch (error) {
      this.reportFailure(during, error)
    }
  }

  /** Ends the subscriptions and timers, so that none of them meets a service that is half disposed. */
  close(): void {
    this.#isClosed = true
    for (const end of [...this.#subscriptions].reverse()) end()
  }

  dispose(): Promise<void> {
    this.close()
    this.#disposed ??= this.#runDisposers()
    return this.#disposed
  }

  async #runDisposers(): Promise<void> {
    for (let disposer = this.#disposers.pop(); disposer; disposer = this.#disposers.pop()) {
      try {
        await within(DISPOSE_TIMEOUT, disposer())
      } catch (error) {
        this.logFailure('disposal', error)
      }
    }
  }
}

/** The last that was made goes first, and so before whatever it uses. */
export async function disposeInReverse(lifetimes: readonly Lifetime[]): Promise<void> {
  const reversed = lifetimes.toReversed()
  for (const lifetime of reversed) lifetime.close()
  for (const lifetime of reversed) await lifetime.dispose()
}
