import { useState } from 'preact/hooks'
import type { NbtEdit, NbtNode } from '../../../map-contract.ts'
import { texts } from '../../texts.ts'
import { Icon, type IconName } from '../../ui/icon.tsx'
import { toast } from '../../ui/toasts.tsx'
import { additionsTo, isAt, isWithin, type Place, withEdit, withoutEdit } from './edits.ts'
import { TagForm } from './tag-form.tsx'

const words = texts.map.nbt
const PAGE = 200
const SHOWN_LETTERS = 200

interface Props {
  place: Place
  node: NbtNode
  edits: NbtEdit[]
  setEdits(edits: NbtEdit[]): void
}

/** A tag, with its children once it is opened. */
export function Branch({ place, node, edits, setEdits }: Props) {
  const isRoot = place.path.length === 0
  const [shown, setShown] = useState(isRoot ? PAGE : 0)
  const [isTyping, setTyping] = useState(false)
  const name = String(place.path.at(-1) ?? words.stores[place.store])
  const edit = edits.find((other) => isAt(other, place))
  const isRemoved = edit?.value === null
  const children = childrenOf(node)
  const added = additionsTo(edits, place)
  const text = textOf(typeof edit?.value === 'object' && edit.value ? edit.value : node)

  function add(newName: string, snbt: string): boolean {
    const step = node.type === 'list' ? node.value.length + added.length : newName
    const isTaken = children!.some(([key]) => key === step)
    if (isTaken) toast(words.taken(newName), 'bad')
    else setEdits(withEdit(edits, { ...place, path: [...place.path, step], was: null, value: snbt }))
    setShown(shown || PAGE)
    return !isTaken
  }

  function replace(_: string, typed: string): boolean {
    const value = Array.isArray(node.value)
      ? typed.split(/[\s,]+/).filter(Boolean)
      : node.type === 'string'
        ? typed
        : typed.trim()
    if (typed !== text)
      setEdits(withEdit(edits, { ...place, was: node, value: { type: node.type, value } as NbtNode }))
    return true
  }

  return (
    <li>
      <div
        class="tag"
        data-edit={isRemoved ? 'removed' : edits.some((other) => isWithin(other, place)) && 'changed'}
      >
        {children ? (
          <button
            type="button"
            class="name"
            aria-expanded={shown > 0}
            onClick={() => setShown(shown ? 0 : PAGE)}
          >
            <Icon name="unfold" />
            {name}
          </button>
        ) : (
          <span class="name">{name}</span>
        )}
        <span class={`value ${node.type}`}>
          {children ? summaryOf(children) : text.slice(0, SHOWN_LETTERS)}
        </span>
        <span class="type">{node.type}</span>
        {!isRemoved && (
          <TagButton
            icon={children ? 'zoomIn' : 'edit'}
            label={(children ? words.add : words.edit)(name)}
            press={() => setTyping(true)}
          />
        )}
        {!isRoot && (
          <TagButton
            icon={edit ? 'undo' : 'close'}
            label={(edit ? words.revert : words.remove)(name)}
            press={() =>
              setEdits(
                edit ? withoutEdit(edits, edit) : withEdit(edits, { ...place, was: node, value: null }),
              )
            }
          />
        )}
      </div>
      {isTyping && !isRemoved && (
        <TagForm
          asksName={node.type === 'compound'}
          value={children ? undefined : text}
          accept={children ? add : replace}
          close={() => setTyping(false)}
        />
      )}
      {children && shown > 0 && !isRemoved && (
        <ul>
          {added.map((addition) => (
            <Addition
              key={addition.path.at(-1)}
              edit={addition}
              revert={() => setEdits(withoutEdit(edits, addition))}
            />
          ))}
          {children.slice(0, shown).map(([step, child]) => (
            <Branch
              key={step}
              place={{ ...place, path: [...place.path, step] }}
              node={child}
              edits={edits}
              setEdits={setEdits}
            />
          ))}
          {children.length > shown && (
            <li>
              <button type="button" class="quiet small" onClick={() => setShown(shown + PAGE)}>
                {words.more(children.length - shown)}
              </button>
            </li>
          )}
        </ul>
      )}
    </li>
  )
}

function Addition({ edit, revert }: { edit: NbtEdit; revert(): void }) {
  const name = String(edit.path.at(-1))
  return (
    <li class="tag" data-edit="changed">
      <span class="name">{name}</span>
      <span class="value">{String(edit.value)}</span>
      <span class="type">{words.added}</span>
      <TagButton icon="undo" label={words.revert(name)} press={revert} />
    </li>
  )
}

function TagButton({ icon, label, press }: { icon: IconName; label: string; press(): void }) {
  return (
    <button type="button" class="quiet" aria-label={label} title={label} onClick={press}>
      <Icon name={icon} />
    </button>
  )
}

function childrenOf(node: NbtNode): [string | number, NbtNode][] | undefined {
  if (node.type === 'list') return [...node.value.entries()]
  return node.type === 'compound' ? node.value.toSorted(([a], [b]) => a.localeCompare(b)) : undefined
}

/** With what names it, so that one entity or section can be told from the next without opening each. */
function summaryOf(children: [string | number, NbtNode][]): string {
  const [key, node] = children.find(([key]) => key === 'id' || key === 'Name' || key === 'Y') ?? []
  const count = texts.packets.items(children.length)
  return node && !childrenOf(node) ? `${count} · ${key}: ${textOf(node).slice(0, SHOWN_LETTERS)}` : count
}

function textOf({ type, value }: NbtNode): string {
  if (type === 'list' || type === 'compound') return ''
  return typeof value === 'string' ? value : value.join(', ')
}
