// What plugins may not do to a packet, because the player would be disconnected or left hanging.
import { RussetError } from '../../protocol/errors.ts'
import type { PlayerLink } from '../../proxy/hooks.ts'
import { chatRuleOf } from './chat-rules.ts'
import type { Content } from './content.ts'
import { FREE, fixed, type Rule } from './rule.ts'
import { isSameValue } from './same-value.ts'

export const STATE_SWITCHES = ['finish_configuration', 'start_configuration', 'configuration_acknowledged']

const KICK: Rule = { ...FREE, isSendable: false, because: 'the connection would stay open; use player.kick' }
const RULES = new Map<string | undefined, Rule>([
  ...STATE_SWITCHES.map((name) => [name, fixed('it switches the state')] as const),
  ['keep_alive', fixed('the server disconnects a player over a missing or wrong answer')],
  ['bundle_delimiter', fixed('bundles must stay balanced')],
  ['set_compression', fixed('it changes how later packets are framed')],
  ['login', { ...FREE, isDroppable: false, because: 'the client cannot play without it' }],
  [
    'select_known_packs',
    { ...FREE, isDroppable: false, isSendable: false, because: 'the server awaits one answer' },
  ],
  ['disconnect', KICK],
  ['kick_disconnect', KICK],
])

export function ruleOf(content: Content, link: PlayerLink): Rule {
  return RULES.get(content.codec?.name) ?? chatRuleOf(content, link) ?? FREE
}

export function checkDrop(content: Content, link: PlayerLink): void {
  const rule = ruleOf(content, link)
  if (!rule.isDroppable) throw refusal(`${content.label} cannot be dropped or replaced`, rule)
}

export function checkSend(content: Content, link: PlayerLink): void {
  const rule = ruleOf(content, link)
  if (!rule.isSendable) throw refusal(`${content.label} cannot be sent by a plugin`, rule)
}

export function checkChange(before: Content, after: Content, link: PlayerLink): void {
  if (before.frame.id !== after.frame.id) {
    checkDrop(before, link)
    checkSend(after, link)
    return
  }
  const rule = ruleOf(before, link)
  if (rule.isChangeable && !rule.exceptFields) return
  if (!rule.exceptFields) throw refusal(`${before.label} cannot be edited`, rule)
  for (const [name, value] of Object.entries(before.fields)) {
    const isBound = rule.isChangeable === rule.exceptFields.includes(name)
    if (isBound && !isSameValue(value, after.fields[name]))
      throw refusal(`the field ${name} of ${before.label} cannot be edited`, rule)
  }
}

function refusal(what: string, { because }: Rule): RussetError {
  return new RussetError('packet-protected', `${what}: ${because}`)
}
