import { useEffect, useState } from 'preact/hooks'
import { link } from './socket.ts'
import { useStore } from './store.ts'

export interface Asked<T> {
  /** The last good one, which stays while a later request fails. */
  answer?: T | undefined
  error?: Error | undefined
  reload(): void
}

/** Asks now, when `changes` do, after a reconnection, and `every` so many milliseconds while the tab is seen. */
export function useAnswer<T>(request: () => Promise<T>, changes: unknown[] = [], every?: number): Asked<T> {
  const [result, setResult] = useState<Omit<Asked<T>, 'reload'>>({})
  const [round, setRound] = useState(0)
  const isDown = useStore(link).state === 'down'

  useEffect(() => {
    let isWanted = !isDown
    let timer: number | undefined
    async function poll() {
      const next = await request().then(
        (answer) => ({ answer, error: undefined }),
        (error: Error) => ({ error }),
      )
      if (!isWanted) return
      setResult((last) => ({ ...last, ...next }))
      // A hidden tab gets no frames.
      if (every) timer = window.setTimeout(() => requestAnimationFrame(() => isWanted && poll()), every)
    }
    if (isWanted) void poll()
    return () => {
      isWanted = false
      clearTimeout(timer)
    }
  }, [round, isDown, ...changes])

  return { ...result, reload: () => setRound((last) => last + 1) }
}
