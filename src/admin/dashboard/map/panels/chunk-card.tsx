import type { ChunkVerdict, Point } from '../../../map-contract.ts'
import { call } from '../../client/api.ts'
import { useStore } from '../../client/store.ts'
import { useAnswer } from '../../client/use-answer.ts'
import { formatMoment } from '../../format.ts'
import { texts } from '../../texts.ts'
import { Icon } from '../../ui/icon.tsx'
import { Badge } from '../../ui/layout.tsx'
import { formatTicks } from '../numbers.ts'
import { state, thresholdOf, update } from '../state.ts'

const words = texts.map.verdict
const TONES = { absent: 'idle', goes: 'bad', stays: 'good' } as const

export function ChunkCard({ chunk }: { chunk: Point }) {
  const now = useStore(state)
  const { dimension, preview } = now
  const minInhabited = thresholdOf(now)
  const { answer, error } = useAnswer(
    () => call('GET /api/map/verdict', { dimension, ...chunk, ...(preview && { minInhabited }) }),
    [minInhabited, preview],
  )
  return (
    <section
      class="floating chunk-card"
      aria-label={texts.map.chunk(chunk)}
      aria-live="polite"
      inert={!!now.edited}
    >
      <header>
        <h2>{texts.map.chunk(chunk)}</h2>
        {answer && <Badge tone={TONES[answer.verdict]}>{words.verdicts[answer.verdict]}</Badge>}
        <button
          type="button"
          class="quiet small"
          aria-label={texts.dismiss}
          onClick={() => update({ inspected: undefined })}
        >
          <Icon name="close" />
        </button>
      </header>
      {answer && !error ? <Verdict {...answer} /> : <p class="muted">{error?.message ?? texts.loading}</p>}
      {answer?.verdict !== 'absent' && (
        <button type="button" class="small" onClick={() => update({ edited: chunk })}>
          {words.openNbt}
        </button>
      )}
    </section>
  )
}

function Verdict({ verdict, reason, detail, inhabitedTime, savedAt }: ChunkVerdict) {
  return (
    <>
      <p>
        {reason ? (words.reasons[reason] ?? reason) : verdict === 'goes' ? words.goes : words.absent} {detail}
      </p>
      <p class="hint">
        {inhabitedTime !== null && <span>{words.inhabited(formatTicks(inhabitedTime))}</span>}
        {savedAt && <span>{words.saved(formatMoment(savedAt))}</span>}
      </p>
    </>
  )
}
