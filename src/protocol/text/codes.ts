import { COLOR_NAMES } from './colors.ts'
import { DECORATIONS, type TextComponent, type TextStyle } from './component.ts'

export type Span = TextStyle & { text: string }

/** In the order of DECORATIONS. */
export const DECORATION_CODES = 'klmno'
const CODE = {
  // The game hides whatever follows a §, but in `Tom & Jerry` the & is meant.
  '§': /§(#[\da-f]{6}|x(?:§[\da-f]){6}|.?)/is,
  '&': /[&§](#[\da-f]{6}|x(?:[&§][\da-f]){6}|[\da-fk-or])/i,
}

/** Reads `§c`, `§#ff8800` and `§x§f§f§8§8§0§0`. With the marker `&`, both markers count. */
export function textFromCodes(coded: string, marker: '§' | '&' = '§'): TextComponent {
  const spans = codedSpans(coded, marker, {})
  return spans.length > 1 ? { text: '', extra: spans } : (spans[0] ?? { text: '' })
}

/** `base` is the style at the start and after a reset. */
export function codedSpans(coded: string, marker: '§' | '&', base: TextStyle): Span[] {
  const spans: Span[] = []
  let style = base
  for (const [index, part] of coded.split(CODE[marker]).entries()) {
    if (index % 2 === 1) style = styleAfter(part.toLowerCase(), style, base)
    else if (part) spans.push({ text: part, ...style })
  }
  return spans
}

function styleAfter(code: string, style: TextStyle, base: TextStyle): TextStyle {
  if (code.length > 1) return { color: `#${code.replace(/[#x&§]/g, '')}` }
  if (code === 'r') return base
  const color = COLOR_NAMES[Number.parseInt(code, 16)]
  if (color) return { color }
  const decoration = code && DECORATIONS[DECORATION_CODES.indexOf(code)]
  return decoration ? { ...style, [decoration]: true } : style
}
