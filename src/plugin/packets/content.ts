import type { PacketCodec, PacketCodecs } from '../../protocol/codecs.ts'
import { messageOf, RussetError } from '../../protocol/errors.ts'
import { Frame } from '../../protocol/frame.ts'
import type { Direction } from '../../protocol/states.ts'
import type { PacketState } from '../api/packets.ts'

/** Fits a frame even if deflating makes it longer. */
const MAX_LENGTH = 2_090_000

export type Fields = Record<string, unknown>

/** The fault of the packet's sender or of Russet's layout, and not of the handler that met it. */
export class UnreadablePacket extends RussetError {}

/** A packet that never changes. An edit makes another, so there is always one to fall back to. */
export class Content {
  readonly state: PacketState
  readonly direction: Direction
  readonly codec: PacketCodec | undefined
  readonly frame: Frame
  #bytes: Buffer | undefined
  #fields: Fields | undefined

  constructor(state: PacketState, direction: Direction, codec: PacketCodec | undefined, frame: Frame) {
    this.state = state
    this.direction = direction
    this.codec = codec
    this.frame = frame
  }

  /** From a plugin's bytes, which are copied. */
  static ofBytes(codecs: PacketCodecs, state: PacketState, direction: Direction, bytes: Uint8Array): Content {
    if (!(bytes instanceof Uint8Array) || bytes.length === 0 || bytes.length > MAX_LENGTH) {
      throw new RussetError(
        'bad-packet',
        `a packet is a Buffer of 1 to ${MAX_LENGTH} bytes, starting with its id`,
      )
    }
    const frame = Frame.of(Buffer.from(bytes))
    return new Content(state, direction, codecs.byId(state, direction, frame.id), frame)
  }

  static ofFields(
    codecs: PacketCodecs,
    state: PacketState,
    direction: Direction,
    name: string,
    fields: unknown,
  ): Content {
    const codec = codecs.byName(state, direction, name as never) as PacketCodec<unknown> | undefined
    if (codec) return Content.ofBytes(codecs, state, direction, codec.encode(fields))
    const reason = `protocol ${codecs.protocol} has no ${direction} ${state} packet named ${name}`
    throw new RussetError('unknown-packet', reason)
  }

  /** For messages. */
  get label(): string {
    const name = this.codec?.name ?? `0x${(this.frame.id >>> 0).toString(16)}`
    return `${this.direction} ${this.state} packet ${name}`
  }

  /** Shared, so never handed to a plugin. */
  get bytes(): Buffer {
    try {
      this.#bytes ??= this.frame.packet()
    } catch (error) {
      throw unreadable(error)
    }
    return this.#bytes
  }

  /** Shared, so never handed to a plugin. */
  get fields(): Readonly<Fields> {
    this.#fields ??= this.decode()
    return this.#fields
  }

  /** The fields, as a copy of the caller's own. */
  decode(): Fields {
    if (!this.codec) throw new UnreadablePacket('unknown-layout', `the fields of ${this.label} are not known`)
    try {
      return this.codec.decode(this.bytes)
    } catch (error) {
      throw unreadable(error)
    }
  }
}

function unreadable(cause: unknown): UnreadablePacket {
  const code = cause instanceof RussetError ? cause.code : 'bad-packet'
  return new UnreadablePacket(code, messageOf(cause), { cause })
}
