import { messageOf, ProtocolError, RussetError } from './errors.ts'
import { FieldReader } from './fields/field-reader.ts'
import { FieldWriter } from './fields/field-writer.ts'
import { LIMITS, type Limits } from './fields/limits.ts'
import { CODEC_LOADERS, PACKET_NAMES } from './generated/index.js'
import type { PacketFields, PacketName, Protocol } from './packet-types.ts'
import type { Direction, State } from './states.ts'

/** One packet of one version. Its bytes are its id and its fields, without the frame around them. */
export interface PacketCodec<Fields = Record<string, unknown>> {
  readonly id: number
  readonly name: string
  /** False if only the id is known. `decode` and `encode` then throw `unknown-layout`. */
  readonly hasLayout: boolean
  decode(packet: Uint8Array): Fields
  encode(fields: Fields): Buffer
}

/** The packets of one version, which is one of `P`. */
export interface PacketCodecs<P extends Protocol = Protocol> {
  readonly protocol: P
  /** Undefined if this version has no such packet. */
  byName<S extends State, D extends Direction, N extends PacketName<S, D>>(
    state: S,
    direction: D,
    name: N & PacketName<S, D, P>,
  ): PacketCodec<PacketFields<S, D, N, P>> | undefined
  byId(state: State, direction: Direction, id: number): PacketCodec | undefined
}

/** What the generated module of a version holds. */
export type CodecRows = Record<State, Record<Direction, Row[]>>
type Row = [id: number, name: string, read?: Read, write?: Write]
type Read = (reader: FieldReader) => Record<string, unknown>
type Write = (writer: FieldWriter, fields: unknown) => void

const loaded = new Map<number, Promise<unknown>>()

/** Loads a version on first use. Undefined for a protocol whose packets Russet does not know. */
export function loadCodecs<P extends Protocol>(protocol: P): Promise<PacketCodecs<P>>
export function loadCodecs(protocol: number): Promise<PacketCodecs | undefined>
export async function loadCodecs(protocol: number): Promise<unknown> {
  const load = CODEC_LOADERS.get(protocol)
  if (load && !loaded.has(protocol)) {
    loaded.set(
      protocol,
      load().then(({ default: rows }) => indexed(protocol, rows)),
    )
  }
  return loaded.get(protocol)
}

/** Whether any version has a packet of this name. Loads none of them. */
export function isPacketName<S extends State, D extends Direction>(
  state: S,
  direction: D,
  name: string,
): name is PacketName<S, D> {
  return PACKET_NAMES[state]?.[direction]?.has(name) ?? false
}

function indexed(protocol: number, rows: CodecRows): Record<keyof PacketCodecs, unknown> {
  const sides = mapValues(rows, (directions, state) =>
    mapValues(directions, (side, direction) => {
      const codecs = side.map(
        (row) => new Codec(row, `protocol ${protocol}, ${direction} ${state}`, LIMITS[direction]),
      )
      return {
        names: new Map(codecs.map((codec) => [codec.name, codec])),
        ids: new Map(codecs.map((codec) => [codec.id, codec])),
      }
    }),
  )
  return {
    protocol,
    byName: (state: State, direction: Direction, name: string) => sides[state][direction].names.get(name),
    byId: (state: State, direction: Direction, id: number) => sides[state][direction].ids.get(id),
  }
}

function mapValues<K extends string, A, B>(record: Record<K, A>, map: (value: A, key: K) => B): Record<K, B> {
  const entries = Object.entries<A>(record).map(([key, value]) => [key, map(value, key as K)])
  return Object.fromEntries(entries)
}

class Codec implements PacketCodec {
  readonly id: number
  readonly name: string
  readonly hasLayout: boolean
  readonly #read: Read | undefined
  readonly #write: Write | undefined
  readonly #place: string
  readonly #limits: Limits

  constructor([id, name, read, write]: Row, side: string, limits: Limits) {
    this.id = id
    this.name = name
    this.hasLayout = read !== undefined
    this.#read = read
    this.#write = write
    this.#place = `${side} packet ${name}`
    this.#limits = limits
  }

  decode(packet: Uint8Array): Record<string, unknown> {
    if (!this.#read) throw this.#unknownLayout()
    const reader = new FieldReader(packet, this.#limits)
    try {
      const id = reader.varInt()
      if (id !== this.id) throw new ProtocolError('unexpected-packet', `its id is ${this.id}, not ${id}`)
      const fields = this.#read(reader)
      reader.expectEnd()
      return fields
    } catch (error) {
      if (!(error instanceof RussetError)) throw error
      throw new ProtocolError(error.code, error.reason, { place: `${this.#place}, byte ${reader.offset}` })
    }
  }

  encode(fields: Record<string, unknown>): Buffer {
    if (!this.#write) throw this.#unknownLayout()
    const writer = new FieldWriter(this.#limits).varInt(this.id)
    try {
      this.#write(writer, fields)
    } catch (cause) {
      const place = writer.field ? `${this.#place}, field ${writer.field}` : this.#place
      throw new ProtocolError('bad-field', messageOf(cause), { place, cause })
    }
    return writer.finish()
  }

  #unknownLayout(): ProtocolError {
    return new ProtocolError('unknown-layout', 'its fields are not known, only its bytes', {
      place: this.#place,
    })
  }
}
