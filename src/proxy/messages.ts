import { PROTOCOL } from '../protocol/states.ts'
import type { Text } from '../protocol/text/component.ts'

/** What players are told. Details that concern only the operator go to the log. */
export const MESSAGES = {
  starting: 'The server is starting. Try again in a moment.',
  unreachable: 'The server cannot be reached. Try again in a moment.',
  backendLost: 'The connection to the server was lost.',
  invalidName:
    'Your name must have 1 to 16 characters, without spaces or formatting codes, and not be a selector.',
  held: 'Waiting for the server',
  heldTitle: 'Please wait',
  heldInFull: 'The server is restarting. You stay connected, but nothing you do counts until it is back.',
  waitedTooLong: 'The server is taking too long to come back. Try again later.',
  silent: 'Timed out',
  otherVersion: 'The server has come back as another version of the game.',
  reconnect: 'The server has restarted. Please join again.',
  waking: 'If you are allowed on this server, it is waking up now. Please join again in a moment.',
  cannotAuthenticate: 'This server cannot verify your account. Its log tells the operator why.',
  cannotInspect: 'This server cannot take your client or its version. Its log tells the operator why.',
  loginCheckFailed: 'Your login could not be checked. Try again later.',
  internalError: 'The proxy ran into an internal error.',
} as const

/** The game's own messages, with a text for clients that have no translation of them. */
const GAME_MESSAGES = {
  unverified_username: 'Failed to verify username!',
  authservers_down: 'Authentication servers are down. Please try again later, sorry!',
} as const

/** What the server itself would have said, which the client shows in the player's language. */
export function gameMessage(key: keyof typeof GAME_MESSAGES, protocol: number): Text {
  return protocol >= PROTOCOL.v1_12 ? { translate: `multiplayer.disconnect.${key}` } : GAME_MESSAGES[key]
}
