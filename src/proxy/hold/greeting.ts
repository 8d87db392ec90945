import type { Frame } from '../../protocol/frame.ts'
import type { PacketTable } from '../../protocol/packet-table.ts'
import { PROTOCOL } from '../../protocol/states.ts'
import type { WireReader } from '../../protocol/wire.ts'
import type { PlayerState } from '../hooks.ts'

/** Of the settings and of the brand. The game's own take a few dozen bytes. */
const MAX_KEPT_BYTES = 1024
/** What one plugin message to the server may hold. */
const MAX_CHANNEL_BYTES = 32_000

const CHANNELS = {
  brand: 'minecraft:brand',
  register: 'minecraft:register',
  unregister: 'minecraft:unregister',
}
const CHANNELS_BEFORE_1_13 = { brand: 'MC|Brand', register: 'REGISTER', unregister: 'UNREGISTER' }

/** What a client says once and every server needs to hear: its settings, its brand and its channels. */
export class Greeting {
  readonly #table: PacketTable
  readonly #names: typeof CHANNELS
  readonly #channels: Record<PlayerState, Channels> = { configuration: new Channels(), play: new Channels() }
  #settings: Buffer | undefined
  #brand: Buffer | undefined

  constructor(table: PacketTable) {
    this.#table = table
    this.#names = table.protocol >= PROTOCOL.v1_13 ? CHANNELS : CHANNELS_BEFORE_1_13
  }

  noteSettings(frame: Frame): void {
    if (frame.size <= MAX_KEPT_BYTES) this.#settings = Buffer.from(restOf(frame.fields()))
  }

  notePluginMessage(frame: Frame, state: PlayerState): void {
    if (frame.size > MAX_CHANNEL_BYTES) return
    const { brand, register, unregister } = this.#names
    const fields = frame.fields()
    const channel = fields.string()
    if (this.#table.protocol < PROTOCOL.v1_8) fields.i16()
    const data = restOf(fields)
    if (channel === brand && data.length <= MAX_KEPT_BYTES) this.#brand = Buffer.from(data)
    if (channel !== register && channel !== unregister) return
    for (const name of data.toString('latin1').split('\0')) {
      if (channel === register) this.#channels[state].add(name)
      else this.#channels[state].delete(name)
    }
  }

  /** The packets for a new server that has just entered `state`. */
  replay(state: PlayerState): Buffer[] {
    const isFirstState = state === 'configuration' || this.#table.protocol < PROTOCOL.v1_20_2
    const channels = this.#channels[state].toBytes()
    const packets: Buffer[] = []
    if (isFirstState && this.#brand) packets.push(this.#pluginMessage(state, this.#names.brand, this.#brand))
    if (isFirstState && this.#settings)
      packets.push(this.#table.begin(state, 'serverbound', 'settings').raw(this.#settings).finish())
    if (channels.length > 0) packets.push(this.#pluginMessage(state, this.#names.register, channels))
    return packets
  }

  #pluginMessage(state: PlayerState, channel: string, data: Buffer): Buffer {
    const writer = this.#table.begin(state, 'serverbound', 'custom_payload').string(channel)
    if (this.#table.protocol < PROTOCOL.v1_8) writer.i16(data.length)
    return writer.raw(data).finish()
  }
}

/** Keeps count of its size, so that a flood of small messages does not have the whole list gone through for each. */
class Channels {
  readonly #names = new Set<string>()
  #bytes = 0

  add(name: string): void {
    if (name === '' || this.#names.has(name) || this.#bytes + name.length > MAX_CHANNEL_BYTES) return
    this.#names.add(name)
    this.#bytes += name.length + 1
  }

  delete(name: string): void {
    if (this.#names.delete(name)) this.#bytes -= name.length + 1
  }

  toBytes(): Buffer {
    return Buffer.from([...this.#names].join('\0'), 'latin1')
  }
}

function restOf(fields: WireReader): Buffer {
  return fields.take(fields.remaining)
}
