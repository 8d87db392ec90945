import { codedSpans, DECORATION_CODES, type Span } from './codes.ts'
import { channelsOf, colorIndex } from './colors.ts'
import { DECORATIONS, deeper, type Text, type TextComponent, type TextStyle } from './component.ts'

/** Translations that repeat their arguments grow exponentially, so rendering ends after this much. */
const MAX_RENDERED = 2 ** 20
const COST_OF_A_COMPONENT = 16
const PLACEHOLDER = /(%(?:\d+\$)?s|%%)/
/** By colour index, and in the order of DECORATIONS. A terminal has nothing like obfuscation. */
const ANSI_COLORS = [30, 34, 32, 36, 31, 35, 33, 37, 90, 94, 92, 96, 91, 95, 93, 97]
const ANSI_DECORATIONS = [undefined, 1, 9, 4, 3]

export function textToPlain(text: Text): string {
  return spansOf(text)
    .map((span) => span.text)
    .join('')
}

/** With § codes. A `#rrggbb` colour becomes the nearest named one, and events are lost. */
export function textToCodes(text: Text): string {
  let current = '§r'
  let coded = ''
  for (const span of spansOf(text)) {
    const color = colorIndex(span.color)
    const decorations = DECORATIONS.map((name, index) => (span[name] ? `§${DECORATION_CODES[index]}` : ''))
    const codes = `§${color < 0 ? 'r' : color.toString(16)}${decorations.join('')}`
    coded += codes === current ? span.text : codes + span.text
    current = codes
  }
  return coded
}

/** For a terminal. Control characters other than line feeds are removed, so the text cannot steer it. */
export function textToAnsi(text: Text): string {
  return spansOf(text)
    .map((span) => {
      const channels = channelsOf(span.color)
      const color = channels ? `38;2;${channels.join(';')}` : ANSI_COLORS[colorIndex(span.color)]
      const decorations = ANSI_DECORATIONS.filter((_, index) => span[DECORATIONS[index]!])
      const codes = [color, ...decorations].filter(Boolean).join(';')
      const safe = span.text.replace(/(?!\n)\p{Cc}/gu, '')
      return codes ? `\x1b[${codes}m${safe}\x1b[0m` : safe
    })
    .join('')
}

function spansOf(root: Text): Span[] {
  const spans: Span[] = []
  let room = MAX_RENDERED
  const visit = (text: Text, inherited: TextStyle, depth: number): void => {
    if (room <= 0) return
    if (typeof text === 'string') {
      for (const span of codedSpans(text.slice(0, room), '§', inherited)) spans.push(span)
      room -= text.length + 1
      return
    }
    room -= COST_OF_A_COMPONENT
    const style: TextStyle = { color: text.color ?? inherited.color }
    for (const name of DECORATIONS) style[name] = text[name] ?? inherited[name]
    for (const part of [...contentOf(text), ...(text.extra ?? [])]) visit(part, style, deeper(depth))
  }
  visit(root, {}, 0)
  return spans
}

/** Russet has no language files: a key without a fallback stands for itself, with its arguments after it. */
function contentOf(component: TextComponent): Text[] {
  const { text, translate, fallback, with: values = [], keybind, selector, score } = component
  if (text !== undefined || translate === undefined) {
    return [text ?? keybind ?? selector ?? (typeof score?.value === 'string' ? score.value : '')]
  }
  const parts = (fallback ?? translate).split(PLACEHOLDER)
  if (fallback === undefined && parts.length === 1)
    return [translate, ...values.flatMap((value) => [' ', value])]
  let next = 0
  return parts.map((part, index) => {
    if (index % 2 === 0) return part
    if (part === '%%') return '%'
    return values[part === '%s' ? next++ : Number.parseInt(part.slice(1), 10) - 1] ?? ''
  })
}
