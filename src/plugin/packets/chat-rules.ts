// From 1.19 chat may be signed. From 1.19.1 each signature builds on the one before, and client and server
// keep matching lists of the signed messages that the client has seen. After a gap in either, the server
// disconnects the player or refuses their chat.
import { PROTOCOL } from '../../protocol/states.ts'
import type { PlayerLink } from '../../proxy/hooks.ts'
import type { Content, Fields } from './content.ts'
import { FREE, fixed, type Rule } from './rule.ts'

const SIGNED = fixed(
  'it is signed, and the player would be disconnected or muted for breaking the chain of signed chat',
)
const BOOKKEEPING = fixed('signed chat depends on it')
const UNREADABLE = fixed('Russet cannot read it, and signed chat may depend on it')

const SIGNATURE_FIELDS = ['signature', 'argumentSignatures']
const LAST_SEEN_FIELDS = [
  'previousMessages',
  'lastRejectedMessage',
  'offset',
  'messageCount',
  'acknowledged',
  'checksum',
]
/** What the server adds to a player's message, outside the signature. */
const DECORATION_FIELDS = ['unsignedChatContent', 'type', 'networkName', 'networkTargetName']

/** Undefined for a packet that has no part in signed chat. */
export function chatRuleOf(content: Content, link: PlayerLink): Rule | undefined {
  const { protocol } = link.codecs
  if (protocol < PROTOCOL.v1_19) return undefined
  switch (content.codec?.name) {
    case 'chat_command':
      return protocol >= PROTOCOL.v1_20_5 ? undefined : byFields(content, link, typedByPlayer)
    case 'chat_message':
    case 'chat_command_signed':
      return byFields(content, link, typedByPlayer)
    case 'player_chat':
      return protocol === PROTOCOL.v1_19 ? undefined : byFields(content, link, shownToPlayer)
    case 'chat_session_update':
    case 'message_acknowledgement':
    case 'message_header':
      return BOOKKEEPING
    default:
      return undefined
  }
}

function byFields(
  content: Content,
  link: PlayerLink,
  decide: (fields: Fields, link: PlayerLink) => Rule,
): Rule {
  try {
    return decide(content.fields, link)
  } catch {
    return UNREADABLE
  }
}

function typedByPlayer(fields: Fields, link: PlayerLink): Rule {
  const isChained = link.codecs.protocol >= PROTOCOL.v1_19_1
  // A server that does not know the account is never given the player's key, and ignores their signatures.
  const lacksKey = link.isAuthenticated && !link.isKnownByAccount
  if (isSigned(fields) && !lacksKey)
    return isChained ? SIGNED : { ...fixed('it is signed, and can only be dropped'), isDroppable: true }
  return {
    isChangeable: true,
    exceptFields: [...SIGNATURE_FIELDS, ...LAST_SEEN_FIELDS],
    isDroppable: true,
    isSendable: !link.isKnownByAccount,
    because: 'only the client can sign, and say which signed messages it has seen',
    acknowledgement: acknowledgementIn(fields),
  }
}

function shownToPlayer(fields: Fields): Rule {
  if (isSigned(fields)) return { ...SIGNED, exceptFields: DECORATION_FIELDS }
  if (fields.globalIndex === undefined) return FREE
  return {
    ...fixed('from 1.21.5 the client counts these packets, and disconnects at a gap'),
    isChangeable: true,
    exceptFields: ['globalIndex', 'signature'],
  }
}

function isSigned(fields: Fields): boolean {
  return SIGNATURE_FIELDS.some((name) => (fields[name] as ArrayLike<unknown> | undefined)?.length)
}

function acknowledgementIn({
  previousMessages,
  lastRejectedMessage,
  offset,
  messageCount,
}: Fields): Fields | undefined {
  if (Array.isArray(previousMessages) && (previousMessages.length > 0 || lastRejectedMessage))
    return { previousMessages, lastRejectedMessage }
  const count = offset ?? messageCount
  return count ? { count } : undefined
}
