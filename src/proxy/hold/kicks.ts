// Tells what a server says because of its own state from what it says about a player.
import type { Frame } from '../../protocol/frame.ts'
import { PROTOCOL, type State } from '../../protocol/states.ts'
import type { TextComponent } from '../../protocol/text/component.ts'
import { textFromJson } from '../../protocol/text/json.ts'
import { textFromNbt } from '../../protocol/text/nbt.ts'
import { textToPlain } from '../../protocol/text/render.ts'

/** The game's own, and the defaults of bukkit.yml and spigot.yml. */
const STOP_MESSAGES = ['multiplayer.disconnect.server_shutdown', 'Server closed', 'Server is restarting']
const TOO_EARLY = /^(Connection throttled!|Server is still starting!)/
const OTHER_VERSION =
  /^(multiplayer\.disconnect\.(outdated_|incompatible)|Outdated (client|server)|Wrong protocol version)/

/** Undefined if the Disconnect packet cannot be read. */
export function readKick(frame: Frame, state: State, protocol: number): TextComponent | undefined {
  try {
    const fields = frame.fields()
    const isJson = state === 'login' || protocol < PROTOCOL.v1_20_3
    return isJson ? textFromJson(fields.string()) : textFromNbt(fields.nbt())
  } catch {
    return undefined
  }
}

export function soundsLikeStop(reason: TextComponent, ownMessages: readonly string[]): boolean {
  return [...STOP_MESSAGES, ...ownMessages].includes(wordsOf(reason))
}

export function saysTooEarly(reason: TextComponent): boolean {
  return TOO_EARLY.test(wordsOf(reason))
}

export function saysOtherVersion(reason: TextComponent): boolean {
  return OTHER_VERSION.test(wordsOf(reason))
}

function wordsOf(reason: TextComponent): string {
  return reason.translate ?? textToPlain(reason).trim()
}
