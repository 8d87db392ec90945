// What each version needs in order to show a message, an action bar or a title.
import { ProtocolError } from './errors.ts'
import type { PacketFields, PacketName } from './packet-types.ts'
import { PROTOCOL } from './states.ts'
import type { Text } from './text/component.ts'
import { textToJson } from './text/json.ts'
import { textToNbt } from './text/nbt.ts'
import { textToCodes } from './text/render.ts'
import { MAX_STRING_LENGTH } from './wire.ts'

type Name = PacketName<'play', 'clientbound'>

/** A clientbound play packet. */
export type Notice = { [N in Name]: { name: N; fields: PacketFields<'play', 'clientbound', N> } }[Name]

/** Times are in ticks. */
export interface TitleOptions {
  subtitle?: Text
  fadeIn?: number
  stay?: number
  fadeOut?: number
}

const SYSTEM_MESSAGE = 1
const ABOVE_HOTBAR = 2
const NO_SENDER = '00000000-0000-0000-0000-000000000000'
const TITLE_ACTION = { title: 0, subtitle: 1, actionBar: 2, times: 3, timesBefore1_11: 2 }

export function messageNotice(protocol: number, text: Text): Notice {
  if (protocol >= PROTOCOL.v1_20_3) {
    return { name: 'system_chat', fields: { content: textToNbt(text, protocol), isActionBar: false } }
  }
  const json = jsonOf(text, protocol)
  if (protocol >= PROTOCOL.v1_19_1)
    return { name: 'system_chat', fields: { content: json, isActionBar: false } }
  if (protocol >= PROTOCOL.v1_19)
    return { name: 'system_chat', fields: { content: json, type: SYSTEM_MESSAGE } }
  return { name: 'chat', fields: { message: json, position: SYSTEM_MESSAGE, sender: NO_SENDER } }
}

/** 1.7 has no action bar, and gets a message. */
export function actionBarNotice(protocol: number, text: Text): Notice {
  if (protocol >= PROTOCOL.v1_17) return textNotice('action_bar', protocol, text)
  if (protocol >= PROTOCOL.v1_11) return oldTitleNotice(TITLE_ACTION.actionBar, protocol, text)
  if (protocol < PROTOCOL.v1_8) return messageNotice(protocol, text)
  // These versions ignore a component's style here, and obey codes.
  return { name: 'chat', fields: { message: jsonOf(textToCodes(text), protocol), position: ABOVE_HOTBAR } }
}

/** 1.7 has no titles, and gets messages. */
export function titleNotices(protocol: number, title: Text, options: TitleOptions = {}): Notice[] {
  const { subtitle = '', fadeIn = 10, stay = 70, fadeOut = 20 } = options
  if (protocol < PROTOCOL.v1_8) {
    return [title, subtitle].filter((text) => text !== '').map((text) => messageNotice(protocol, text))
  }
  // The client remembers the last times and subtitle, so both are always sent. The title shows them.
  const times = { fadeIn, stay, fadeOut }
  if (protocol >= PROTOCOL.v1_17) {
    return [
      { name: 'set_title_time', fields: times },
      textNotice('set_title_subtitle', protocol, subtitle),
      textNotice('set_title_text', protocol, title),
    ]
  }
  const action = protocol >= PROTOCOL.v1_11 ? TITLE_ACTION.times : TITLE_ACTION.timesBefore1_11
  return [
    { name: 'title', fields: { action, ...times } },
    oldTitleNotice(TITLE_ACTION.subtitle, protocol, subtitle),
    oldTitleNotice(TITLE_ACTION.title, protocol, title),
  ]
}

function textNotice(
  name: 'action_bar' | 'set_title_text' | 'set_title_subtitle',
  protocol: number,
  text: Text,
): Notice {
  return protocol >= PROTOCOL.v1_20_3
    ? { name, fields: { text: textToNbt(text, protocol) } }
    : { name, fields: { text: jsonOf(text, protocol) } }
}

function oldTitleNotice(action: number, protocol: number, text: Text): Notice {
  return { name: 'title', fields: { action, text: jsonOf(text, protocol) } }
}

/** The codecs know only the larger limit of later versions, and a client disconnects over too long a text. */
function jsonOf(text: Text, protocol: number): string {
  const json = textToJson(text, protocol)
  if (protocol >= PROTOCOL.v1_13 || json.length <= MAX_STRING_LENGTH) return json
  const reason = `a text takes ${json.length} characters as JSON, and protocol ${protocol} allows ${MAX_STRING_LENGTH}`
  throw new ProtocolError('bad-text', reason)
}
