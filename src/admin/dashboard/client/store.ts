import { useLayoutEffect, useState } from 'preact/hooks'

/** A value that lives outside any component, and that components can follow with `useStore`. */
export class Store<T> {
  readonly #listeners = new Set<(value: T) => void>()
  #value: T

  constructor(value: T) {
    this.#value = value
  }

  get value(): T {
    return this.#value
  }

  set(value: T): void {
    if (value === this.#value) return
    this.#value = value
    for (const listener of this.#listeners) listener(value)
  }

  /** Calls `listener` now and at each change, until the returned function is called. */
  watch(listener: (value: T) => void): () => void {
    this.#listeners.add(listener)
    listener(this.#value)
    return () => void this.#listeners.delete(listener)
  }
}

export function useStore<T>(store: Store<T>): T {
  const [, setSeen] = useState(() => store.value)
  useLayoutEffect(() => store.watch((value) => setSeen(() => value)), [store])
  return store.value
}
