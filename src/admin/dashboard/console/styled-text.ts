// Console text as pieces with a style each. Whatever else an escape sequence asks for is dropped.
import { printable } from '../../../codec/wording.ts'
import { codedSpans, type Span } from '../../../protocol/text/codes.ts'
import { channelsOf } from '../../../protocol/text/colors.ts'
import type { TextStyle } from '../../../protocol/text/component.ts'

/** In the order of their ANSI numbers, and in shades that can be read on the console's dark ground. */
const PALETTE: Record<string, string> = {
  black: '#8a817a',
  dark_red: '#ec6a62',
  dark_green: '#62b86c',
  gold: '#e5ab45',
  dark_blue: '#7291ee',
  dark_purple: '#c479d8',
  dark_aqua: '#4fb8b8',
  gray: '#bfb7ae',
  dark_gray: '#958c84',
  red: '#ff8c85',
  green: '#8fe094',
  yellow: '#f2e27d',
  blue: '#96b2ff',
  light_purple: '#f29bf0',
  aqua: '#84e5e8',
  white: '#ffffff',
}
const NAMES = Object.keys(PALETTE)
const MIN_BRIGHTNESS = 120

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what an escape sequence is made of
const ESCAPE = /\x1b(?:\[([\d;]*)m|\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\)|[ -/]*[0-~])/
const SWITCHES: Record<number, TextStyle> = {
  1: { bold: true },
  3: { italic: true },
  4: { underlined: true },
  9: { strikethrough: true },
  22: { bold: false },
  23: { italic: false },
  24: { underlined: false },
  29: { strikethrough: false },
  39: { color: undefined },
}

/** Reads ANSI and § codes. Colours come out as `#rrggbb`. */
export function styledSpans(text: string): Span[] {
  let style: TextStyle = {}
  return text.split(ESCAPE).flatMap((part: string | undefined, index) => {
    if (part === undefined) return []
    if (index % 2 === 0) return codedSpans(part, '§', style).map(forDisplay)
    style = styleAfter(part.split(';').map(Number), style)
    return []
  })
}

function forDisplay({ text, color, ...style }: Span): Span {
  const shown = text.replace(/[^\t\n]+/g, printable)
  return { ...style, text: shown, color: color && (PALETTE[color] ?? legible(channelsOf(color)!)) }
}

function styleAfter(codes: number[], before: TextStyle): TextStyle {
  let style = before
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    if (code === 0) style = {}
    else if (code === 38) style = { ...style, color: takeColor(codes) }
    else if (code === 48) takeColor(codes)
    else if (code >= 30 && code <= 37) style = { ...style, color: NAMES[code - 30] }
    else if (code >= 90 && code <= 97) style = { ...style, color: NAMES[code - 90 + 8] }
    else style = { ...style, ...SWITCHES[code] }
  }
  return style
}

/** `2;r;g;b`, or `5;n` for one of 16 names, a cube of 216 and 24 greys. */
function takeColor(codes: number[]): string | undefined {
  const take = () => Math.min(codes.shift() ?? 0, 255)
  if (take() === 2) return hexOf([take(), take(), take()])
  const index = take()
  if (index < 16) return NAMES[index]
  if (index >= 232) return hexOf(Array(3).fill(8 + (index - 232) * 10))
  const steps = [36, 6, 1].map((place) => Math.floor((index - 16) / place) % 6)
  return hexOf(steps.map((step) => step && 55 + step * 40))
}

/** Lightens a colour in which a player could otherwise hide text. */
function legible([red = 0, green = 0, blue = 0]: number[]): string {
  const brightness = 0.3 * red + 0.59 * green + 0.11 * blue
  const lift = brightness < MIN_BRIGHTNESS ? (MIN_BRIGHTNESS - brightness) / (255 - brightness) : 0
  return hexOf([red, green, blue].map((level) => Math.round(level + (255 - level) * lift)))
}

function hexOf(levels: number[]): string {
  return `#${levels.map((level) => level.toString(16).padStart(2, '0')).join('')}`
}
