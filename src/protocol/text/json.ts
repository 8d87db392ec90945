import { messageOf } from '../errors.ts'
import { badText, type Text, type TextComponent } from './component.ts'
import { fromAnySpelling, spellFor } from './spelling.ts'

/** Reads the JSON form of any version. */
export function textFromJson(json: string): TextComponent {
  let value: unknown
  try {
    value = JSON.parse(json)
  } catch (error) {
    throw badText(`is not valid JSON (${messageOf(error)})`)
  }
  return fromAnySpelling(value)
}

/** The form for status and login in every version, and for all packets before 1.20.3. */
export function textToJson(text: Text, protocol: number): string {
  return JSON.stringify(spellFor(protocol, text))
}
