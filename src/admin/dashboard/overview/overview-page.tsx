import './overview.css'
import type { ServerStatus } from '../../contract.ts'
import { call } from '../client/api.ts'
import { useStore } from '../client/store.ts'
import { useAnswer } from '../client/use-answer.ts'
import { texts } from '../texts.ts'
import { changesAsked } from '../ui/changes.tsx'
import { Page } from '../ui/layout.tsx'
import { ChangesCard } from './changes-card.tsx'
import { PlayersCard } from './players-card.tsx'
import { RestartCard } from './restart-card.tsx'
import { ServerCard } from './server-card.tsx'
import { SizeCard } from './size-card.tsx'

export function OverviewPage({ status }: { status: ServerStatus }) {
  return (
    <Page title={texts.overview.title}>
      <div class="overview">
        <ServerCard status={status} />
        {status.isWrapped && <RestartCard status={status} />}
        <PlayersCard players={status.players} />
        {status.isWrapped && <WorldCards status={status} />}
      </div>
    </Page>
  )
}

function WorldCards({ status }: { status: ServerStatus }) {
  const history = useAnswer(
    () => call('GET /api/world/history'),
    [status.phase, useStore(changesAsked)],
    30_000,
  )
  return (
    <>
      <SizeCard history={history} />
      <ChangesCard history={history} />
    </>
  )
}
