import './packets.css'
import { useEffect, useState } from 'preact/hooks'
import type { PacketFilter, PlayerInfo } from '../../contract.ts'
import { texts } from '../texts.ts'
import { Icon } from '../ui/icon.tsx'
import { Empty, Page } from '../ui/layout.tsx'
import { SearchField } from '../ui/search-field.tsx'
import { useTail } from '../ui/use-tail.ts'
import { PacketDetail } from './packet-detail.tsx'
import { PacketList } from './packet-list.tsx'
import { type Packet, useFeed } from './use-feed.ts'

const words = texts.packets
const TYPING_PAUSE = 250

export function PacketsPage({ players }: { players: PlayerInfo[] }) {
  const [player, setPlayer] = useState('')
  const [direction, setDirection] = useState<keyof typeof words.directions>('both')
  const [names, setNames] = useState('')
  const inspected = players.filter(({ isInspected }) => isInspected)
  const choices = [...new Set([...inspected.map(({ name }) => name), player])].filter(Boolean).sort()
  const filter = {
    player,
    direction: direction === 'both' ? undefined : direction,
    ...nameFilterOf(useSettled(names)),
  }

  return (
    <Page title={words.title} fills>
      <div class="actions packet-filters">
        <select
          aria-label={words.player}
          value={player}
          onChange={(event) => setPlayer(event.currentTarget.value)}
        >
          <option value="">{words.choose}</option>
          {choices.map((name) => (
            <option key={name} value={name}>
              {name}
            </option>
          ))}
        </select>
        <select
          aria-label={words.direction}
          value={direction}
          onChange={(event) => setDirection(event.currentTarget.value as typeof direction)}
        >
          {Object.entries(words.directions).map(([value, label]) => (
            <option key={value} value={value}>
              {label}
            </option>
          ))}
        </select>
        <SearchField label={words.filter} hint={words.filterHint} value={names} set={setNames} />
      </div>
      {player ? (
        <Feed
          key={JSON.stringify(filter)}
          filter={filter}
          connection={inspected.find(({ name }) => name === player)?.connectedAt}
        />
      ) : (
        <div class="panel packet-pane">
          {choices.length > 0 ? (
            <Empty icon="packets" title={words.choose} hint={words.chooseHint} />
          ) : (
            <Empty icon="players" title={words.nobody} hint={words.nobodyHint} />
          )}
        </div>
      )}
    </Page>
  )
}

function Feed({ filter, connection }: { filter: PacketFilter; connection: string | undefined }) {
  const feed = useFeed(filter, connection)
  const tail = useTail(feed.packets)
  const [selected, setSelected] = useState<Packet>()
  const problem = connection ? feed.problem : words.left(filter.player)

  function select(packet: Packet) {
    tail.hold()
    setSelected(packet)
  }

  function clear() {
    feed.clear()
    tail.follow()
    setSelected(undefined)
  }

  return (
    <>
      {problem && (
        <p class="notice busy" role="status">
          {problem}
        </p>
      )}
      <div class="packet-panes">
        <div class="panel packet-pane">
          <header>
            <p class="muted">
              {words.seen(feed.seen)}
              {feed.skipped > 0 && ` · ${words.skipped(feed.skipped)}`}
            </p>
            <button type="button" class="small" onClick={tail.isHeld ? tail.follow : tail.hold}>
              <Icon name={tail.isHeld ? 'play' : 'pause'} />
              {tail.isHeld ? words.resume : words.pause}
            </button>
            <button type="button" class="small" onClick={clear}>
              {words.clear}
            </button>
          </header>
          {tail.shown.length > 0 ? (
            <PacketList tail={tail} selected={selected} select={select} />
          ) : (
            <Empty icon="packets" title={words.waiting} hint={words.waitingHint} />
          )}
        </div>
        <PacketDetail packet={selected} close={() => setSelected(undefined)} />
      </div>
    </>
  )
}

/** Words to look for in a packet's name. One that starts with `-` hides those packets. */
function nameFilterOf(text: string): Pick<PacketFilter, 'include' | 'exclude'> {
  const terms: string[] = text.toLowerCase().match(/-?\w+/g) ?? []
  return {
    include: terms.filter((term) => !term.startsWith('-')),
    exclude: terms.filter((term) => term.startsWith('-')).map((term) => term.slice(1)),
  }
}

function useSettled(text: string): string {
  const [settled, setSettled] = useState(text)
  useEffect(() => {
    const timer = setTimeout(() => setSettled(text), TYPING_PAUSE)
    return () => clearTimeout(timer)
  }, [text])
  return settled
}
