import { useState } from 'preact/hooks'
import { messageOf } from '../../../../codec/errors.ts'
import { call } from '../../client/api.ts'
import { texts } from '../../texts.ts'
import { decodeSelection, encodeSelection } from '../chunk-sets.ts'
import { parseWhole } from '../numbers.ts'
import { select, state } from '../state.ts'
import { Choice, Entry } from './fields.tsx'

const words = texts.map.query

export function QueryForm() {
  const [how, setHow] = useState<keyof typeof words.ways>('replace')
  const [radius, setRadius] = useState(0)
  const [result, setResult] = useState<{ tone: string; lines: string[] } | 'busy'>()

  async function find(query: string) {
    const { dimension, selection, regions = [] } = state.value
    const within = how === 'within' && { within: encodeSelection(selection) }
    const found = await call('POST /api/map/select', {
      dimension,
      query,
      ...within,
      ...(radius > 0 && { radius }),
    })
    if (state.value.dimension !== dimension) return undefined
    select(decodeSelection(found.selection, regions), how === 'within' ? 'replace' : how)
    return {
      tone: found.problems.length > 0 ? 'busy' : 'idle',
      lines: [words.found(found.chunks), ...found.problems],
    }
  }

  async function submit(event: SubmitEvent) {
    event.preventDefault()
    if (result === 'busy') return
    setResult('busy')
    const query = String(new FormData(event.target as HTMLFormElement).get('query'))
    setResult(await find(query).catch((error) => ({ tone: 'bad', lines: [messageOf(error)] })))
  }

  return (
    <form onSubmit={submit}>
      <label class="field">
        {words.title}
        <input
          name="query"
          class="code"
          list="queries"
          required
          placeholder={words.examples[0]}
          spellcheck={false}
          autocapitalize="off"
        />
      </label>
      <datalist id="queries">
        {words.examples.map((example) => (
          <option key={example} value={example} />
        ))}
      </datalist>
      <div class="button-grid">
        <Choice label={words.way} value={how} options={words.ways} set={setHow} />
        <Entry
          label={words.radius}
          value={String(radius)}
          set={(text) => setRadius(Math.abs(parseWhole(text)))}
        />
      </div>
      <button type="submit" aria-busy={result === 'busy'}>
        {result === 'busy' ? words.searching : words.find}
      </button>
      <div role="status">
        {typeof result === 'object' && <pre class={`notice ${result.tone}`}>{result.lines.join('\n')}</pre>}
      </div>
    </form>
  )
}
