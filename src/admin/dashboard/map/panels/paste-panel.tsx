import { useState } from 'preact/hooks'
import { useStore } from '../../client/store.ts'
import { texts } from '../../texts.ts'
import { ActionButton } from '../../ui/action-button.tsx'
import { change } from '../../ui/changes.tsx'
import { encodeSelection } from '../chunk-sets.ts'
import { parseWhole } from '../numbers.ts'
import { state, update } from '../state.ts'
import { Check, Entry } from './fields.tsx'

const words = texts.map.paste

export function PastePanel() {
  const { dimension: to, copied, pasteAt } = useStore(state)
  const [overwrite, setOverwrite] = useState(false)
  if (!copied || !pasteAt) return null

  const { dimension, selection, box } = copied
  const offset = { x: pasteAt.x - box.minX, z: pasteAt.z - box.minZ }
  const leave = () => update({ pasteAt: undefined })
  async function paste() {
    const input = { dimension, selection: encodeSelection(selection), to, offset, overwrite }
    if (await change('POST /api/map/paste', input, texts.map.confirm.paste(overwrite))) leave()
  }

  return (
    <section>
      <h2>{words.title(texts.map.boxSize(box.maxX - box.minX + 1, box.maxZ - box.minZ + 1))}</h2>
      <p class="hint">{words.hint}</p>
      <div class="button-grid">
        {(['x', 'z'] as const).map((axis) => (
          <Entry
            key={axis}
            label={words[axis]}
            value={String(pasteAt[axis])}
            set={(text) => update({ pasteAt: { ...pasteAt, [axis]: parseWhole(text) } })}
          />
        ))}
      </div>
      <Check label={words.overwrite} isOn={overwrite} set={setOverwrite} />
      <div class="button-grid">
        <button type="button" onClick={leave}>
          {words.cancel}
        </button>
        <ActionButton class="primary" run={paste}>
          {words.here}
        </ActionButton>
      </div>
    </section>
  )
}
