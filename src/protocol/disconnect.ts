import { writeTag } from '../nbt/binary.ts'
import type { PacketTable } from './packet-table.ts'
import { PROTOCOL } from './states.ts'
import { WireWriter } from './wire.ts'

/** The same in every version, so that a player of an unknown one can be told why. */
const LOGIN_DISCONNECT_ID = 0
/** More than any screen shows, and few enough to fit every version's limit when escaped. */
const MAX_MESSAGE_LENGTH = 4096

export function writeLoginDisconnect(message: string): Buffer {
  return WireWriter.packet(LOGIN_DISCONNECT_ID).string(jsonText(message)).finish()
}

export function writeDisconnect(
  table: PacketTable,
  state: 'configuration' | 'play',
  message: string,
): Buffer {
  const writer = table.begin(state, 'clientbound', state === 'play' ? 'kick_disconnect' : 'disconnect')
  if (table.protocol < PROTOCOL.v1_20_3) writer.string(jsonText(message))
  else writeTag(writer, { type: 'string', value: message.slice(0, MAX_MESSAGE_LENGTH) })
  return writer.finish()
}

function jsonText(message: string): string {
  return JSON.stringify({ text: message.slice(0, MAX_MESSAGE_LENGTH) })
}
