import { useEffect, useRef, useState } from 'preact/hooks'
import type { NbtEdit, Point, Store } from '../../../map-contract.ts'
import { call } from '../../client/api.ts'
import { useAnswer } from '../../client/use-answer.ts'
import { texts } from '../../texts.ts'
import { ActionButton } from '../../ui/action-button.tsx'
import { change } from '../../ui/changes.tsx'
import { ask } from '../../ui/confirm.tsx'
import { Pending } from '../../ui/layout.tsx'
import { update } from '../state.ts'
import { inSafeOrder } from './edits.ts'
import { Branch } from './nbt-tree.tsx'

const words = texts.map.nbt
const STORES: Store[] = ['region', 'entities', 'poi']

/** Not a modal dialog, which would lie over the toasts that say why an edit was refused. */
export function NbtEditor({ dimension, chunk }: { dimension: string; chunk: Point }) {
  const asked = useAnswer(() => call('GET /api/map/chunk', { dimension, ...chunk }))
  const [edits, setEdits] = useState<NbtEdit[]>([])
  const panel = useRef<HTMLElement>(null)
  useEffect(() => {
    const opener = document.querySelector<HTMLElement>('.chunk-card > button')
    panel.current?.focus()
    return () => void setTimeout(() => opener?.focus())
  }, [])

  async function close() {
    if (edits.length === 0 || (await ask({ ...words.discard(edits.length), isDestructive: true })))
      update({ edited: undefined })
  }

  async function save() {
    const input = { dimension, ...chunk, edits: inSafeOrder(edits) }
    if (await change('POST /api/map/chunk', input, texts.map.confirm.edit(edits.length)))
      update({ edited: undefined })
  }

  function pressKey(event: KeyboardEvent) {
    if (event.key !== 'Escape') return
    event.preventDefault()
    void close()
  }

  return (
    <section
      ref={panel}
      class="nbt-editor"
      role="dialog"
      aria-label={words.title(chunk)}
      tabIndex={-1}
      onKeyDown={pressKey}
    >
      <header>
        <h2>{words.title(chunk)}</h2>
        <button type="button" onClick={close}>
          {words.close}
        </button>
        <ActionButton class="primary" disabled={edits.length === 0} run={save}>
          {words.save(edits.length)}
        </ActionButton>
      </header>
      {!asked.answer && <Pending {...asked} />}
      <ul class="nbt-tree">
        {STORES.map((store) => {
          const node = asked.answer?.[store]
          return (
            node && (
              <Branch key={store} place={{ store, path: [] }} node={node} edits={edits} setEdits={setEdits} />
            )
          )
        })}
      </ul>
    </section>
  )
}
