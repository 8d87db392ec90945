import { RussetError } from '../../protocol/errors.ts'
import { type Direction, PROTOCOL } from '../../protocol/states.ts'
import type { Events } from '../api/events.ts'
import type { PacketSubscriber } from '../api/packets.ts'
import type { Player } from '../api/player.ts'
import type { Unsubscribe } from '../api/subscription.ts'

/** Plugins use the names of 1.13 for these channels on every version. */
const OLD_NAMES = new Map([
  ['minecraft:brand', 'MC|Brand'],
  ['minecraft:register', 'REGISTER'],
  ['minecraft:unregister', 'UNREGISTER'],
  ['bungeecord:main', 'BungeeCord'],
])
const NEW_NAMES = new Map([...OLD_NAMES].map(([name, old]) => [old, name]))
const IDENTIFIER = /^([a-z0-9_.-]+:)?[a-z0-9_./-]+$/
const MAX_OLD_NAME_LENGTH = 20
const MAX_BYTES = { serverbound: 32_767, clientbound: 1_048_576 }

/** Throws for a channel or a size over which the other end would disconnect. */
export function sendPluginMessage(
  player: Pick<Player, 'protocol' | 'state' | 'sendToClient' | 'sendToServer'>,
  direction: Direction,
  channel: string,
  data: Buffer,
): void {
  checkSize(player.protocol, direction, data)
  const fields = { channel: nameOnTheWire(player.protocol, channel), data }
  if (direction === 'clientbound') player.sendToClient(player.state, 'custom_payload', fields)
  else player.sendToServer(player.state, 'custom_payload', fields)
}

export function watchPluginMessages(
  subscriber: PacketSubscriber,
  emit: (event: Events['pluginMessage'], checkpoint: () => () => void) => void | Promise<void>,
): Unsubscribe {
  const onMessage = (packet: Payload, player: Player) => {
    const { direction, fields } = packet
    let isDropped = false
    const drop = (): void => {
      isDropped = true
    }
    const checkpoint = () => {
      const [data, wasDropped] = [Buffer.from(fields.data), isDropped]
      return (): void => {
        fields.data = data
        isDropped = wasDropped
      }
    }
    const conclude = (): void => (isDropped ? packet.drop() : undefined)
    const waiting = emit(eventOf({ direction, fields, drop }, player), checkpoint)
    return waiting instanceof Promise ? waiting.then(conclude) : conclude()
  }
  const subscriptions = (['configuration', 'play'] as const).flatMap((state) => [
    subscriber.onClientbound(state, 'custom_payload', onMessage),
    subscriber.onServerbound(state, 'custom_payload', onMessage),
  ])
  return () => {
    for (const unsubscribe of subscriptions) unsubscribe()
  }
}

interface Payload {
  readonly direction: Direction
  readonly fields: { channel: string; data: Buffer }
  drop(): void
}

function eventOf({ direction, fields, drop }: Payload, player: Player): Events['pluginMessage'] {
  return {
    player,
    direction,
    channel: NEW_NAMES.get(fields.channel) ?? fields.channel,
    get data() {
      return fields.data
    },
    set data(data) {
      checkSize(player.protocol, direction, data)
      fields.data = data
    },
    drop,
  }
}

function nameOnTheWire(protocol: number, channel: string): string {
  const isOld = protocol < PROTOCOL.v1_13
  const name = (isOld ? OLD_NAMES : NEW_NAMES).get(channel) ?? channel
  if (isOld ? name.length <= MAX_OLD_NAME_LENGTH : IDENTIFIER.test(name)) return name
  const rule = isOld
    ? `before 1.13 it has at most ${MAX_OLD_NAME_LENGTH} characters`
    : 'it is namespace:name, in lower-case letters, digits and _ . -'
  throw new RussetError('bad-channel', `${JSON.stringify(channel)} is not a channel: ${rule}`)
}

function checkSize(protocol: number, direction: Direction, data: Buffer): void {
  // 1.7 has a 16-bit length in both directions.
  const limit = MAX_BYTES[protocol < PROTOCOL.v1_8 ? 'serverbound' : direction]
  if (data.length <= limit) return
  const reason = `a ${direction} plugin message holds at most ${limit} bytes, not ${data.length}`
  throw new RussetError('message-too-long', reason)
}
