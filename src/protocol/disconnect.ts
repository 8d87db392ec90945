import type { PacketTable } from './packet-table.ts'
import { PROTOCOL } from './states.ts'
import type { Text } from './text/component.ts'
import { textToJson } from './text/json.ts'
import { textToNbt } from './text/nbt.ts'
import { WireWriter } from './wire.ts'

/** The same in every version, so that a player of an unknown one can be told why. */
const LOGIN_DISCONNECT_ID = 0
/** More than any screen shows, and few enough to fit every version's limit when escaped. */
const MAX_MESSAGE_LENGTH = 4096

export function writeLoginDisconnect(message: Text, protocol: number): Buffer {
  return WireWriter.packet(LOGIN_DISCONNECT_ID)
    .string(textToJson(cut(message), protocol))
    .finish()
}

export function writeDisconnect(table: PacketTable, state: 'configuration' | 'play', message: Text): Buffer {
  const { protocol } = table
  const writer = table.begin(state, 'clientbound', state === 'play' ? 'kick_disconnect' : 'disconnect')
  if (protocol < PROTOCOL.v1_20_3) writer.string(textToJson(cut(message), protocol))
  else writer.nbt(textToNbt(cut(message), protocol))
  return writer.finish()
}

function cut(message: Text): Text {
  return typeof message === 'string' ? message.slice(0, MAX_MESSAGE_LENGTH) : message
}
