import type { PacketCodecs } from '../../protocol/codecs.ts'
import type { PacketTable } from '../../protocol/packet-table.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import { Greeting } from './greeting.ts'
import { Leftovers } from './leftovers.ts'
import type { WaitingRoom } from './waiting-room.ts'

/** What it takes to carry a player from one server to the next. */
export interface Continuity {
  readonly room: WaitingRoom
  readonly codecs: PacketCodecs
  readonly greeting: Greeting
  /** From 1.20.2 the client clears them itself. */
  readonly leftovers: Leftovers | undefined
}

export function continuityFor(table: PacketTable, codecs: PacketCodecs, room: WaitingRoom): Continuity {
  const leftovers = table.protocol < PROTOCOL.v1_20_2 ? new Leftovers(table, codecs) : undefined
  return { room, codecs, greeting: new Greeting(table), leftovers }
}
