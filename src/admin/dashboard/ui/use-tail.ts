import { useLayoutEffect, useRef, useState } from 'preact/hooks'

/** How near its end a list still counts as scrolled all the way, in pixels. */
const SLACK = 24

/**
 * Keeps a growing list scrolled to its end. Scrolling up holds the list as it is, so that nothing moves or is
 * dropped under the reader's eyes.
 */
export function useTail<T>(items: T[]) {
  const [held, setHeld] = useState<T[]>()
  const ref = useRef<HTMLDivElement>(null)
  const lastTop = useRef(0)

  useLayoutEffect(() => {
    if (held || !ref.current) return
    ref.current.scrollTop = ref.current.scrollHeight
    lastTop.current = ref.current.scrollTop
  })

  const hold = () => setHeld(held ?? items)
  const follow = () => setHeld(undefined)

  /** Tells whether the reader has come down to the end. */
  function onScroll(): boolean {
    const { scrollTop, scrollHeight, clientHeight } = ref.current!
    const isAtEnd = scrollHeight - scrollTop - clientHeight < SLACK
    if (!isAtEnd && scrollTop < lastTop.current) hold()
    lastTop.current = scrollTop
    return isAtEnd
  }

  return { shown: held ?? items, isHeld: held !== undefined, hold, follow, ref, onScroll }
}
