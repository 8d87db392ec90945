import { useLayoutEffect, useMemo } from 'preact/hooks'
import { formatBytes, printable } from '../../../codec/wording.ts'
import type { Json } from '../../contract.ts'
import { formatClock } from '../format.ts'
import { texts } from '../texts.ts'
import type { useTail } from '../ui/use-tail.ts'
import { nameOf } from './packet-detail.tsx'
import type { Packet } from './use-feed.ts'

interface Props {
  tail: ReturnType<typeof useTail<Packet>>
  selected: Packet | undefined
  select(packet: Packet): void
}

const words = texts.packets
const STEPS: Record<string, number> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -10,
  PageDown: 10,
  Home: -Infinity,
  End: Infinity,
}
const PREVIEW_LENGTH = 120

export function PacketList({ tail: { shown, ref, onScroll }, selected, select }: Props) {
  const at = selected ? shown.indexOf(selected) : -1

  useLayoutEffect(() => {
    ref.current?.children[at]?.scrollIntoView({ block: 'nearest' })
  }, [selected])

  function move(event: KeyboardEvent) {
    const step = STEPS[event.key]
    if (!step) return
    event.preventDefault()
    const index = Math.max(0, Math.min((at < 0 ? shown.length : at) + step, shown.length - 1))
    select(shown[index]!)
  }

  // On the way down, since a row has moved on by the time that a click ends.
  function pick({ target }: MouseEvent) {
    const packet = shown[Array.from(ref.current!.children).findIndex((row) => row.contains(target as Node))]
    if (packet) select(packet)
  }

  return (
    <div
      ref={ref}
      class="packet-list"
      role="listbox"
      tabIndex={0}
      aria-label={words.title}
      aria-activedescendant={at < 0 ? undefined : idOf(selected!)}
      onScroll={onScroll}
      onKeyDown={move}
      onMouseDown={pick}
    >
      {shown.map((packet) => (
        <Row key={packet.serial} packet={packet} isSelected={packet === selected} />
      ))}
    </div>
  )
}

function Row({ packet, isSelected }: { packet: Packet; isSelected: boolean }) {
  const { time, direction, size, isDropped, fields } = packet
  const way = words.directions[direction]
  return useMemo(
    () => (
      // biome-ignore lint/a11y/useFocusableInteractive: the list has the focus, and names its active row
      <div id={idOf(packet)} role="option" aria-selected={isSelected}>
        <time>{formatClock(time)}</time>
        <span class={direction} role="img" aria-label={way} title={way}>
          {direction === 'clientbound' ? '↓' : '↑'}
        </span>
        <span class="summary">
          <strong>{nameOf(packet)}</strong> {isDropped && <span class="dropped">{words.dropped} </span>}
          {fields !== null && previewOf(fields)}
        </span>
        <span>{formatBytes(size)}</span>
      </div>
    ),
    [packet, isSelected],
  )
}

function previewOf(fields: NonNullable<Json>): string {
  const pairs = Object.entries(fields).map(([name, value]) => `${name}=${JSON.stringify(value, rounded)}`)
  return printable(pairs.join(' ').slice(0, PREVIEW_LENGTH))
}

/** A position's x alone would fill the row. The packet's own pane has every digit. */
function rounded(_: string, value: Json): Json {
  return typeof value === 'number' ? Number(value.toFixed(3)) : value
}

function idOf({ serial }: Packet): string {
  return `packet-${serial}`
}
