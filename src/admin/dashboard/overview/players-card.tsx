import { useState } from 'preact/hooks'
import type { PlayerInfo } from '../../contract.ts'
import { call } from '../client/api.ts'
import { texts } from '../texts.ts'
import { ActionButton } from '../ui/action-button.tsx'
import { ask } from '../ui/confirm.tsx'
import { Badge, Card, Empty } from '../ui/layout.tsx'
import { SearchField } from '../ui/search-field.tsx'
import { TimeSpan } from '../ui/time.tsx'
import { report } from '../ui/toasts.tsx'

const words = texts.players
const MAX_SHOWN = 100
/** More than can be taken in at a glance. */
const MANY = 8

export function PlayersCard({ players }: { players: PlayerInfo[] }) {
  const [search, setSearch] = useState('')
  const found = players
    .filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()))
    .sort((a, b) => a.name.localeCompare(b.name))
  return (
    <Card title={words.title} actions={<span class="muted">{words.count(players.length)}</span>}>
      {(players.length > MANY || search) && <SearchField label={words.find} value={search} set={setSearch} />}
      {players.length === 0 && <Empty icon="players" title={words.none} hint={words.noneHint} />}
      {players.length > 0 && found.length === 0 && <Empty icon="players" title={words.noMatch} />}
      {found.length > 0 && (
        <ul class="rows players">
          {found.slice(0, MAX_SHOWN).map((player) => (
            <Player key={`${player.name} ${player.connectedAt}`} player={player} />
          ))}
          {found.length > MAX_SHOWN && <li class="muted">{words.more(found.length - MAX_SHOWN)}</li>}
        </ul>
      )}
    </Card>
  )
}

function Player({
  player: { name, uuid, address, connectedAt, isHeld, isInspected },
}: {
  player: PlayerInfo
}) {
  const hue = [...name].reduce((sum, char) => (sum * 31 + char.codePointAt(0)!) % 360, 0)
  return (
    <li>
      <span class="avatar" style={{ '--hue': hue }} aria-hidden="true">
        {[...name][0]}
      </span>
      <div class="what">
        <strong title={uuid ?? undefined}>
          <bdi>{name}</bdi>
        </strong>
        <p>
          {address} · <TimeSpan time={connectedAt} />
        </p>
      </div>
      {isHeld ? (
        <Badge tone="busy">{words.held}</Badge>
      ) : (
        !isInspected && <Badge tone="idle">{words.relayed}</Badge>
      )}
      <ActionButton class="small" label={words.kickPlayer(name)} run={() => kick(name, isInspected)}>
        {words.kick}
      </ActionButton>
    </li>
  )
}

/** Russet cannot show a relayed player anything. */
async function kick(name: string, canBeTold: boolean): Promise<void> {
  const answer = await ask({
    title: words.kickTitle(name),
    detail: words.kickDetail,
    action: words.kick,
    isDestructive: true,
    fields: canBeTold && (
      <label class="field">
        {words.reason}
        <input name="reason" maxLength={200} autocomplete="off" />
      </label>
    ),
  })
  if (!answer) return
  await report(
    call('POST /api/players/kick', { name, reason: String(answer.get('reason') ?? '').trim() || undefined }),
  )
}
