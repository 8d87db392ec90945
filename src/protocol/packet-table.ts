import { ProtocolError } from './errors.ts'
import { ID_LOADERS } from './generated/index.js'
import type { Direction, PacketIds, State } from './states.ts'
import { WireWriter } from './wire.ts'

/** The packets of one protocol version. */
export class PacketTable {
  readonly protocol: number
  readonly #ids: PacketIds

  constructor(protocol: number, ids: PacketIds) {
    this.protocol = protocol
    this.#ids = ids
  }

  /** The ids by name. A packet that this version lacks is undefined, and so equals no frame's id. */
  ids(state: State, direction: Direction): Readonly<Record<string, number>> {
    return this.#ids[state][direction]
  }

  /** Starts a packet: the writer holds its id and awaits its fields. */
  begin(state: State, direction: Direction, name: string): WireWriter {
    const id = this.ids(state, direction)[name]
    if (id === undefined) {
      const reason = `protocol ${this.protocol} has no ${direction} ${state} packet named ${name}`
      throw new ProtocolError('unknown-packet', reason)
    }
    return WireWriter.packet(id)
  }
}

const tables = new Map<number, Promise<PacketTable>>()

/** Loads a version on first use. Undefined for a protocol whose packets Russet does not know. */
export async function loadPacketTable(protocol: number): Promise<PacketTable | undefined> {
  const load = ID_LOADERS.get(protocol)
  if (load && !tables.has(protocol)) {
    tables.set(
      protocol,
      load().then(({ default: ids }) => new PacketTable(protocol, ids)),
    )
  }
  return tables.get(protocol)
}
