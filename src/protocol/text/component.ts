import { MAX_DEPTH } from '../../nbt/tags.ts'
import { ProtocolError } from '../errors.ts'

/** A string stands for itself: the game, not Russet, gives meaning to any § codes in it. */
export type Text = string | TextComponent

/** A component as 1.21.5 spells it, whichever version it came from. Keys not listed here are kept too. */
export interface TextComponent extends TextStyle {
  text?: string
  translate?: string
  fallback?: string
  with?: Text[]
  keybind?: string
  selector?: string
  separator?: Text
  score?: { name: string; objective: string; value?: string }
  extra?: Text[]
  font?: string
  insertion?: string
  shadow_color?: number | number[]
  click_event?: ClickEvent
  hover_event?: HoverEvent
}

export interface TextStyle {
  /** A name such as `dark_red`, or `#rrggbb`. */
  color?: string
  bold?: boolean
  italic?: boolean
  underlined?: boolean
  strikethrough?: boolean
  obfuscated?: boolean
}

export type ClickEvent =
  | { action: 'open_url'; url: string }
  | { action: 'open_file'; path: string }
  | { action: 'run_command' | 'suggest_command'; command: string }
  | { action: 'change_page'; page: number }
  | { action: 'copy_to_clipboard'; value: string }
  | { action: 'show_dialog'; dialog: unknown }
  | { action: 'custom'; id: string; payload?: unknown }

export type HoverEvent =
  | { action: 'show_text'; value: Text }
  | { action: 'show_item'; id: string; count?: number; components?: unknown; tag?: string }
  | { action: 'show_entity'; id: string; uuid: string | number[]; name?: Text }
  /** Before 1.16 these were given as SNBT inside a text. */
  | { action: 'show_item' | 'show_entity' | 'show_achievement'; value: Text }

/** What JSON and NBT have in common. */
export type Tree = Record<string, unknown>

export const DECORATIONS = ['obfuscated', 'bold', 'strikethrough', 'underlined', 'italic'] as const

export function isTree(value: unknown): value is Tree {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}

export function deeper(depth: number): number {
  if (depth >= MAX_DEPTH) throw badText(`is nested more than ${MAX_DEPTH} deep`)
  return depth + 1
}

export function badText(reason: string): ProtocolError {
  return new ProtocolError('bad-text', `a text component ${reason}`)
}
