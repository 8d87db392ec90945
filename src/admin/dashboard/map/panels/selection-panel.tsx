import { useMemo, useRef } from 'preact/hooks'
import { emptySelection } from '../../../../edit/selection.ts'
import { MAX_CSV_BYTES } from '../../../map-contract.ts'
import { call } from '../../client/api.ts'
import { useStore } from '../../client/store.ts'
import { texts } from '../../texts.ts'
import { ActionButton } from '../../ui/action-button.tsx'
import { change } from '../../ui/changes.tsx'
import { ask } from '../../ui/confirm.tsx'
import { report, toast, toastError } from '../../ui/toasts.tsx'
import type { WorldMap } from '../canvas/world-map.ts'
import { base64Of, boxOf, decodeSelection, encodeSelection, invert } from '../chunk-sets.ts'
import { countSelected } from '../preview.ts'
import { refresh, select, state, update } from '../state.ts'

const words = texts.map.select
const { confirm } = texts.map

export function SelectionPanel({ map }: { map: WorldMap | undefined }) {
  const { dimension, selection, preview, copied, regions = [] } = useStore(state)
  const { places, chunks } = useMemo(() => countSelected(selection, preview), [selection, preview])
  const file = useRef<HTMLInputElement>(null)
  const disabled = places === 0
  const chosen = () => ({ dimension, selection: encodeSelection(selection) })
  const clear = () => update({ selection: emptySelection() })

  async function protect(route: `POST /api/map/${'protect' | 'unprotect'}`) {
    if (route.endsWith('unprotect') && !(await ask({ ...confirm.unprotect(places), isDestructive: true })))
      return
    await report(call(route, chosen()))
    clear()
    void refresh({ terrain: false })
  }

  async function remove() {
    if (await change('POST /api/map/delete', chosen(), confirm.delete)) clear()
  }

  function copy() {
    update({ copied: { dimension, selection, box: boxOf(selection) } })
    toast(words.copied)
  }

  return (
    <>
      <section>
        <h2 aria-live="polite">{disabled ? words.none : words.count(preview ? chunks : places)}</h2>
        <p class="hint">
          {disabled ? words.hint : preview && places > chunks && words.empty(places - chunks)}
        </p>
        <div class="button-grid three">
          <button type="button" class="small" onClick={() => select(invert(selection, regions), 'replace')}>
            {disabled ? words.all : words.invert}
          </button>
          <button type="button" class="small" disabled={disabled} onClick={() => map?.fit(boxOf(selection))}>
            {words.zoomTo}
          </button>
          <button type="button" class="small" disabled={disabled} onClick={clear}>
            {words.clear}
          </button>
        </div>
      </section>
      <section class="button-grid">
        <ActionButton class="primary" disabled={disabled} run={() => protect('POST /api/map/protect')}>
          {words.protect}
        </ActionButton>
        <ActionButton disabled={disabled} run={() => protect('POST /api/map/unprotect')}>
          {words.unprotect}
        </ActionButton>
        <button type="button" disabled={disabled} onClick={copy}>
          {words.copy}
        </button>
        <button
          type="button"
          disabled={!copied}
          onClick={() => update({ pasteAt: map?.centre, inspected: undefined })}
        >
          {words.paste}
        </button>
        <ActionButton disabled={disabled} run={saveCsv}>
          {words.save}
        </ActionButton>
        <button type="button" onClick={() => file.current?.click()}>
          {words.load}
        </button>
        <ActionButton
          disabled={disabled}
          run={() => change('POST /api/map/export', chosen(), confirm.export)}
        >
          {words.export}
        </ActionButton>
        <ActionButton class="wary" disabled={disabled} run={remove}>
          {words.delete}
        </ActionButton>
        <input
          ref={file}
          type="file"
          accept=".csv,.txt"
          hidden
          onChange={({ currentTarget }) => loadCsv(currentTarget).catch(toastError)}
        />
      </section>
    </>
  )
}

async function saveCsv(): Promise<void> {
  const { csv } = await call('POST /api/map/to-csv', { selection: encodeSelection(state.value.selection) })
  const href = URL.createObjectURL(new Blob([csv], { type: 'text/csv' }))
  Object.assign(document.createElement('a'), { href, download: 'selection.csv' }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

async function loadCsv(input: HTMLInputElement): Promise<void> {
  const file = input.files?.[0]
  // Or choosing the same file again would be no change.
  input.value = ''
  if (!file) return
  if (file.size > MAX_CSV_BYTES) return toast(words.tooLarge(file.name), 'bad')
  const base64 = base64Of(new Uint8Array(await file.arrayBuffer()))
  const { selection } = await call('POST /api/map/from-csv', { base64 })
  select(decodeSelection(selection, state.value.regions ?? []), 'replace')
}
