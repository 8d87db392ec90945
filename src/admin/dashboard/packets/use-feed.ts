import { useEffect, useState } from 'preact/hooks'
import type { PacketFilter, PacketInfo } from '../../contract.ts'
import { subscribe } from '../client/socket.ts'

export interface Packet extends PacketInfo {
  /** Counted from the start of the feed. */
  serial: number
}

interface Feed {
  packets: Packet[]
  seen: number
  skipped: number
  problem?: string | undefined
}

const MAX_PACKETS = 300
const EMPTY: Feed = { packets: [], seen: 0, skipped: 0 }

/**
 * The latest packets that pass the filter, which must not change. `connection` tells one visit of the player from
 * the next. Without it, and while the tab is hidden, nothing is subscribed to and Russet does no work.
 */
export function useFeed(filter: PacketFilter, connection: string | undefined) {
  const [feed, setFeed] = useState(EMPTY)
  const isHidden = useIsHidden()

  useEffect(() => {
    if (!connection || isHidden) return undefined
    // Until an empty batch confirms this feed, what arrives is still of the one before.
    let isConfirmed = false
    return subscribe({ type: 'subscribe', topic: 'packets', ...filter }, (message) => {
      if (message.type === 'error') setFeed((before) => ({ ...before, problem: message.message }))
      if (message.type !== 'packets') return
      isConfirmed ||= message.packets.length === 0
      if (!isConfirmed) return
      setFeed(({ packets, seen, skipped }) => {
        const added = message.packets.map((packet, index) => ({ ...packet, serial: seen + index }))
        return {
          packets: [...packets, ...added].slice(-MAX_PACKETS),
          seen: seen + added.length,
          skipped: skipped + message.skipped,
        }
      })
    })
  }, [connection, isHidden])

  return { ...feed, clear: () => setFeed(EMPTY) }
}

function useIsHidden(): boolean {
  const [isHidden, setHidden] = useState(document.hidden)
  useEffect(() => {
    const update = () => setHidden(document.hidden)
    document.addEventListener('visibilitychange', update)
    return () => document.removeEventListener('visibilitychange', update)
  }, [])
  return isHidden
}
