import { formatBytes, printable } from '../../../codec/wording.ts'
import type { Json, PacketInfo } from '../../contract.ts'
import { formatClock } from '../format.ts'
import { texts } from '../texts.ts'
import { Icon } from '../ui/icon.tsx'
import { Badge, Empty } from '../ui/layout.tsx'

const words = texts.packets
/** A list or a compound with more starts folded. */
const MAX_OPEN_ITEMS = 12

export function PacketDetail({ packet, close }: { packet: PacketInfo | undefined; close(): void }) {
  if (!packet) {
    return (
      <div class="panel packet-pane vacant">
        <Empty icon="packets" title={words.select} hint={words.selectHint} />
      </div>
    )
  }
  const { time, direction, state, size, isDropped, fields } = packet
  const facts = [
    formatClock(time),
    words.directions[direction],
    `${state} ${hexIdOf(packet)}`,
    formatBytes(size),
  ]
  return (
    <section class="panel packet-pane" aria-label={words.fields}>
      <header>
        <h2>{nameOf(packet)}</h2>
        {isDropped && <Badge tone="bad">{words.dropped}</Badge>}
        <button type="button" class="quiet small" aria-label={words.close} onClick={close}>
          <Icon name="close" />
        </button>
      </header>
      <div class="packet-fields">
        <p class="muted">{facts.join(' · ')}</p>
        {fields === null ? <p>{words.undecoded}</p> : <Fields of={fields} />}
      </div>
    </section>
  )
}

export function nameOf(packet: PacketInfo): string {
  return packet.name ?? hexIdOf(packet)
}

function hexIdOf({ id }: PacketInfo): string {
  return `0x${id.toString(16).padStart(2, '0')}`
}

function Fields({ of }: { of: NonNullable<Json> }) {
  if (typeof of !== 'object') return <Value of={of} />
  const entries = Object.entries(of)
  if (entries.length === 0) return <p>{words.noFields}</p>
  return (
    <ul>
      {entries.map(([name, value]) => (
        <Field key={name} name={name} value={value} />
      ))}
    </ul>
  )
}

function Field({ name, value }: { name: string; value: Json }) {
  const label = <span class="muted">{printable(name)}: </span>
  const count = value && typeof value === 'object' ? Object.keys(value).length : 0
  if (!value || count === 0)
    return (
      <li>
        {label}
        <Value of={value} />
      </li>
    )
  return (
    <li>
      <details open={count <= MAX_OPEN_ITEMS}>
        <summary>
          {label}
          {Array.isArray(value) && words.items(count)}
        </summary>
        <Fields of={value} />
      </details>
    </li>
  )
}

function Value({ of }: { of: Json }) {
  return <span class={typeof of}>{printable(JSON.stringify(of))}</span>
}
