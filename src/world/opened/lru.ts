/** Keeps the entries that were used last. */
export class Lru<Value> {
  readonly #entries = new Map<string, Value>()
  readonly #capacity: number
  readonly #release: (value: Value) => void

  /** An entry stays if `release` throws for it. */
  constructor(capacity: number, release: (value: Value) => void) {
    this.#capacity = capacity
    this.#release = release
  }

  /** Makes room before it loads, so that the capacity is never exceeded. */
  obtain(key: string, load: () => Value | undefined): Value | undefined {
    let value = this.#entries.get(key)
    if (value === undefined) {
      if (this.#entries.size >= this.#capacity) this.release(this.#entries.keys().next().value!)
      value = load()
    }
    this.#entries.delete(key)
    if (value !== undefined) this.#entries.set(key, value)
    return value
  }

  release(key: string): void {
    const value = this.#entries.get(key)
    if (value !== undefined) this.#release(value)
    this.#entries.delete(key)
  }

  releaseAll(): void {
    for (const key of this.#entries.keys()) this.release(key)
  }

  forget(key: string): void {
    this.#entries.delete(key)
  }
}
