import type { ListTag, Tag } from '../../nbt/tags.ts'
import { deeper, type Text, type TextComponent } from './component.ts'
import { fromAnySpelling, spellFor } from './spelling.ts'

/** A list holds one type, so a mixed one wraps its elements in compounds with this one key. */
const WRAPPER_KEY = ''

export function textFromNbt(tag: Tag): TextComponent {
  return fromAnySpelling(untagged(tag, 0))
}

/** The form for configuration and play from 1.20.3 on. */
export function textToNbt(text: Text, protocol: number): Tag {
  return tagged(typeof text === 'string' ? text : spellFor(protocol, text), 0)
}

function untagged(tag: Tag, depth: number): unknown {
  const unwrap = (child: Tag) => untagged(child, deeper(depth))
  switch (tag.type) {
    case 'compound': {
      const wrapped = tag.value.size === 1 && tag.value.get(WRAPPER_KEY)
      if (wrapped) return unwrap(wrapped)
      return Object.fromEntries([...tag.value].map(([key, child]) => [key, unwrap(child)]))
    }
    case 'list':
      return tag.value.map(unwrap)
    case 'byteArray':
    case 'intArray':
    case 'longArray':
      return Array.from<number | bigint, number>(tag.value, Number)
    case 'long':
      return Number(tag.value)
    default:
      return tag.value
  }
}

function tagged(value: unknown, depth: number): Tag {
  const wrap = (child: unknown) => tagged(child, deeper(depth))
  if (typeof value === 'boolean') return { type: 'byte', value: Number(value) }
  if (typeof value === 'number') return { type: value === (value | 0) ? 'int' : 'double', value }
  if (typeof value !== 'object' || value === null) return { type: 'string', value: String(value) }
  if (Array.isArray(value)) return listOf(value.map(wrap))
  const entries = Object.entries(value).filter(([, child]) => child !== undefined && child !== null)
  return { type: 'compound', value: new Map(entries.map(([key, child]) => [key, wrap(child)])) }
}

function listOf(tags: Tag[]): ListTag {
  const elementType = tags[0]?.type ?? 'end'
  if (tags.every(({ type }) => type === elementType)) return { type: 'list', elementType, value: tags }
  const value = tags.map(
    (tag): Tag =>
      tag.type === 'compound' ? tag : { type: 'compound', value: new Map([[WRAPPER_KEY, tag]]) },
  )
  return { type: 'list', elementType: 'compound', value }
}
