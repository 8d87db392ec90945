import { setImmediate as nextTurn } from 'node:timers/promises'
import type { PacketCodec, PacketCodecs } from '../../protocol/codecs.ts'
import { RussetError } from '../../protocol/errors.ts'
import { Frame } from '../../protocol/frame.ts'
import type { PacketFields, PacketName } from '../../protocol/packet-types.ts'
import { type Direction, PROTOCOL } from '../../protocol/states.ts'
import { textFromJson } from '../../protocol/text/json.ts'
import { textFromNbt } from '../../protocol/text/nbt.ts'
import { textToPlain } from '../../protocol/text/render.ts'
import type { PlayerLink } from '../../proxy/hooks.ts'
import type { PacketState } from '../api/packets.ts'
import type { Player } from '../api/player.ts'
import type { PluginHost } from '../host/plugin-host.ts'

/** A packet as it came out of the proxy. */
export interface TestPacket {
  state: PacketState
  name: string | undefined
  /** Undefined for a packet with no known layout. */
  fields: Record<string, unknown> | undefined
}

/** Puts the player in that state, and resolves to what came out at the other end: nothing, if it was dropped. */
type Feed<D extends Direction> = <S extends PacketState, N extends PacketName<S, D>>(
  state: S,
  name: N,
  fields: PacketFields<S, D, N>,
) => Promise<TestPacket[]>

/** Plays both the client and the server of one player. */
export interface TestPlayer {
  /** What the plugin sees. */
  readonly player: Player
  /** All that has reached the client, and the server. */
  readonly atClient: readonly TestPacket[]
  readonly atServer: readonly TestPacket[]
  /** The messages in the player's chat, as plain text. */
  readonly messages: readonly string[]
  readonly kickReason: string | undefined
  readonly serverbound: Feed<'serverbound'>
  readonly clientbound: Feed<'clientbound'>
  /** Types a command, which is given without its slash. */
  command(line: string): Promise<void>
  leave(): Promise<void>
}

type Who = Pick<PlayerLink, 'name' | 'uuid' | 'address' | 'codecs'>

export async function connect(host: PluginHost, who: Who): Promise<TestPlayer> {
  const { codecs } = who
  const arrived: Record<Direction, TestPacket[]> = { clientbound: [], serverbound: [] }
  const deliver = (direction: Direction, packet: Buffer): void => {
    const codec = codecs.byId(link.state, direction, Frame.of(packet).id)
    const fields = codec?.hasLayout ? codec.decode(packet) : undefined
    arrived[direction].push({ state: link.state, name: codec?.name, fields })
  }
  let kickReason: string | undefined
  const leave = async (): Promise<void> => {
    link.isOnline = false
    await nextTurn()
    host.hooks.onLeave(link)
    await nextTurn()
  }
  const link: PlayerLink & { state: PacketState; isOnline: boolean } = {
    ...who,
    isAuthenticated: false,
    isKnownByAccount: false,
    isOnline: true,
    state: 'play',
    passingState: () => link.state,
    sendableState: () => (link.isOnline ? link.state : undefined),
    pass: (direction, frame) => deliver(direction, frame.packet()),
    send: deliver,
    disconnect(reason) {
      kickReason ??= textToPlain(reason)
      void leave()
    },
  }
  const interceptor = host.hooks.onJoin(link)
  const player = host.players.at(-1)!

  const feed = async (direction: Direction, state: PacketState, name: string, fields: unknown) => {
    if (!link.isOnline) throw new RussetError('player-left', `${who.name} has left`)
    const packet = codecOf(codecs, state, direction, name).encode(fields as never)
    if (link.state !== state) {
      link.state = state
      host.hooks.onStateChange(link)
      interceptor.sendWaiting()
    }
    const before = arrived[direction].length
    await interceptor.intercept(direction, Frame.of(packet))
    await interceptor.drained(direction)
    await nextTurn()
    return arrived[direction].slice(before)
  }
  await nextTurn()
  return {
    player,
    atClient: arrived.clientbound,
    atServer: arrived.serverbound,
    get messages() {
      return arrived.clientbound.flatMap(messageIn)
    },
    get kickReason() {
      return kickReason
    },
    serverbound: (state, name, fields) => feed('serverbound', state, name, fields),
    clientbound: (state, name, fields) => feed('clientbound', state, name, fields),
    command: async (line) =>
      void (await feed('serverbound', 'play', ...commandPacket(codecs.protocol, line))),
    leave,
  }
}

function codecOf(codecs: PacketCodecs, state: PacketState, direction: Direction, name: string): PacketCodec {
  const codec = codecs.byName(state, direction, name as never)
  if (codec) return codec as PacketCodec
  throw new RussetError(
    'unknown-packet',
    `protocol ${codecs.protocol} has no ${direction} ${state} packet ${name}`,
  )
}

/** With the fields of every version that has the packet. Each writes those that it knows. */
function commandPacket(protocol: number, command: string): [name: string, fields: object] {
  if (protocol < PROTOCOL.v1_19) return ['chat', { message: `/${command}` }]
  const unsigned = { timestamp: 0n, salt: 0n, argumentSignatures: [], signedPreview: false }
  const nothingSeen = { previousMessages: [], messageCount: 0, acknowledged: Buffer.alloc(3) }
  return ['chat_command', { command, ...unsigned, ...nothingSeen }]
}

function messageIn({ name, fields = {} }: TestPacket): string[] {
  const isActionBar = fields.isActionBar === true || fields.position === 2 || fields.type === 2
  if ((name !== 'chat' && name !== 'system_chat') || isActionBar) return []
  const text = fields.content ?? fields.message
  return [textToPlain(typeof text === 'string' ? textFromJson(text) : textFromNbt(text as never))]
}
