// Between the one spelling of a TextComponent and those that the game has had.
import { PROTOCOL } from '../states.ts'
import { COLOR_NAMES, colorIndex } from './colors.ts'
import {
  badText,
  DECORATIONS,
  deeper,
  isTree,
  type Text,
  type TextComponent,
  type Tree,
} from './component.ts'

/** Where each action keeps what was `value` before 1.21.5. */
const CLICK_KEYS = new Map([
  ['open_url', 'url'],
  ['open_file', 'path'],
  ['run_command', 'command'],
  ['suggest_command', 'command'],
  ['change_page', 'page'],
  ['copy_to_clipboard', 'value'],
])
const STRING_KEYS = ['text', 'translate', 'fallback', 'keybind', 'selector', 'color', 'font', 'insertion']
const CONTENT_KEYS = ['text', 'translate', 'keybind', 'selector', 'score', 'nbt', 'sprite', 'player']

export function fromAnySpelling(value: unknown, depth = 0): TextComponent {
  const read = (child: unknown) => fromAnySpelling(child, deeper(depth))
  if (Array.isArray(value)) {
    const [first = { text: '' }, ...rest] = value.map(read)
    return rest.length > 0 ? { ...first, extra: [...(first.extra ?? []), ...rest] } : first
  }
  if (!isTree(value)) return { text: scalarText(value) }

  const { clickEvent, hoverEvent, click_event = clickEvent, hover_event = hoverEvent, ...tree } = value
  for (const key of Object.keys(tree)) if (tree[key] === null) delete tree[key]
  for (const key of STRING_KEYS) if (key in tree) tree[key] = scalarText(tree[key])
  for (const key of DECORATIONS) if (key in tree) tree[key] = Boolean(tree[key]) && tree[key] !== 'false'
  for (const key of ['with', 'extra']) if (key in tree) tree[key] = [tree[key]].flat().map(read)
  if ('separator' in tree) tree.separator = read(tree.separator)
  if (isTree(click_event)) tree.click_event = readClick(click_event)
  if (isTree(hover_event)) tree.hover_event = readHover(hover_event, read)
  return tree
}

/** Leaves out what that version would reject, since a client disconnects over a text that it cannot read. */
export function spellFor(protocol: number, text: Text, depth = 0): Tree {
  if (typeof text === 'string') return { text }
  const spell = (child: unknown) => spellFor(protocol, child as Text, deeper(depth))
  const { click_event, hover_event, ...rest } = text
  const tree: Tree = CONTENT_KEYS.some((key) => (rest as Tree)[key] !== undefined)
    ? rest
    : { ...rest, text: '' }
  for (const key of ['with', 'extra'] as const)
    tree[key] = text[key]?.length ? text[key].map(spell) : undefined
  if (text.separator !== undefined) tree.separator = spell(text.separator)
  if (protocol < PROTOCOL.v1_16 && text.color?.startsWith('#'))
    tree.color = COLOR_NAMES[colorIndex(text.color)]
  if (protocol >= PROTOCOL.v1_20_3 && colorIndex(text.color) < 0) tree.color = undefined
  const isSnakeCase = protocol >= PROTOCOL.v1_21_5
  if (click_event) tree[isSnakeCase ? 'click_event' : 'clickEvent'] = spellClick(protocol, click_event)
  if (hover_event) tree[isSnakeCase ? 'hover_event' : 'hoverEvent'] = spellHover(protocol, hover_event, spell)
  return tree
}

function scalarText(value: unknown): string {
  if (typeof value === 'object' || value === undefined) throw badText('has no string where one belongs')
  return String(value)
}

function readClick(event: Tree): Tree {
  const { action, value } = event
  const key = CLICK_KEYS.get(action as string)
  if (!key || value === undefined) return event
  return { action, [key]: key === 'page' ? Number(scalarText(value)) : scalarText(value) }
}

function readHover({ contents, ...event }: Tree, read: (text: unknown) => Text): Tree {
  const { action } = event
  if (action === 'show_text') return { action, value: read(contents ?? event.value) }
  if (typeof contents === 'string') return { action, id: contents }
  let flat = event
  if (isTree(contents)) {
    const { type, id, name } = contents
    flat = action === 'show_entity' ? { action, id: type, uuid: id, name } : { action, ...contents }
  }
  for (const key of ['name', 'value']) {
    if (flat[key] === undefined || flat[key] === null) delete flat[key]
    else flat[key] = read(flat[key])
  }
  return flat
}

function spellClick(protocol: number, event: Tree): Tree | undefined {
  const key = CLICK_KEYS.get(event.action as string)
  if (!key) return protocol >= PROTOCOL.v1_21_6 ? event : undefined
  if (key === 'path' && protocol >= PROTOCOL.v1_20_3) return undefined
  if (protocol < PROTOCOL.v1_21_5) return { action: event.action, value: String(event[key]) }
  // Older versions ignore these when clicked; newer ones refuse the whole text.
  if (key === 'url' && !/^https?:\/\/(?:[^\s"<>\\^`{|}%]|%[\da-f]{2})+$/i.test(String(event.url)))
    return undefined
  if (key === 'page' && !(Number(event.page) >= 1)) return undefined
  if (key === 'command' && /[§\p{Cc}]/u.test(String(event.command))) return undefined
  return event
}

function spellHover(protocol: number, event: Tree, spell: (text: unknown) => Tree): Tree | undefined {
  const { action, value, ...details } = event
  const hasContents = protocol >= PROTOCOL.v1_16 && protocol < PROTOCOL.v1_21_5
  if (action === 'show_text') return { action, [hasContents ? 'contents' : 'value']: spell(value) }
  if (value !== undefined) return protocol < PROTOCOL.v1_20_3 ? { action, value: spell(value) } : undefined
  if (protocol < PROTOCOL.v1_16) return undefined
  if (details.name !== undefined) details.name = spell(details.name)
  if (!hasContents) return { action, ...details }
  const { id, uuid, name } = details
  return { action, contents: action === 'show_entity' ? { type: id, id: uuid, name } : details }
}
