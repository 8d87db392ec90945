import { inspect } from 'node:util'
import { definePlugin, type Host, type Player, type RawPacket, z } from 'russet/plugin'
import { isPacketName } from 'russet/protocol'
import { CaptureFile } from './lib/capture-file.ts'

const STATES = ['configuration', 'play'] as const
const DIRECTIONS = ['clientbound', 'serverbound'] as const
const MONITOR = { order: 'monitor' } as const
const MAX_LINES_PER_SECOND = 200
const MAX_FIELDS_LENGTH = 2000

const PacketName = z
  .string()
  .refine(
    (name) => STATES.some((state) => DIRECTIONS.some((direction) => isPacketName(state, direction, name))),
    {
      error: ({ input }) => `no version has a packet named ${JSON.stringify(input)}`,
    },
  )
const Config = z
  .strictObject({
    packets: z.array(PacketName).optional(),
    exclude: z.array(PacketName).default([]),
    players: z.array(z.coerce.string().toLowerCase()).optional(),
    direction: z.enum(DIRECTIONS).optional(),
    log: z.enum(['names', 'fields', 'none']).default('names'),
    capture: z.boolean().default(false),
    captureMegabytes: z.number().min(0.01).default(64),
  })
  .prefault({})
type Config = z.infer<typeof Config>
type Listener = (packet: RawPacket, player: Player) => void

export default definePlugin({
  name: 'packet-logger',
  config: Config,
  setup(host) {
    const { packets, exclude, players, direction, log, capture } = host.config
    const listeners = [...(log === 'none' ? [] : [logger(host)]), ...(capture ? [capturer(host)] : [])]
    const onPacket: Listener = (packet, player) => {
      if (direction && packet.direction !== direction) return
      if (packet.name && exclude.includes(packet.name)) return
      if (players && !players.includes(player.name.toLowerCase())) return
      for (const listener of listeners) listener(packet, player)
    }
    // By name where possible, so that other packets pass unread.
    if (packets) for (const name of new Set(packets)) subscribeByName(host, name, onPacket)
    else host.onPacket(onPacket, MONITOR)
  },
})

function subscribeByName(host: Host, name: string, listener: Listener): void {
  for (const state of STATES) {
    if (isPacketName(state, 'clientbound', name)) host.onClientbound(state, name, listener, MONITOR)
    if (isPacketName(state, 'serverbound', name)) host.onServerbound(state, name, listener, MONITOR)
  }
}

function logger(host: Host<Config>): Listener {
  let lines = 0
  host.setInterval(() => {
    if (lines > MAX_LINES_PER_SECOND)
      host.log.warn(`${lines - MAX_LINES_PER_SECOND} more packets were not logged`)
    lines = 0
  }, 1000)
  return (packet, player) => {
    if (++lines > MAX_LINES_PER_SECOND) return
    const { state, direction, name = 'unknown', id, bytes, isDropped } = packet
    const summary = `${player.name} ${direction} ${state} ${name} (0x${id.toString(16).padStart(2, '0')}, ${bytes.length} B)`
    const fields = host.config.log === 'fields' && packet.hasLayout ? ` ${fieldsOf(packet)}` : ''
    host.log.info(`${summary}${isDropped ? ' dropped' : ''}${fields}`)
  }
}

/** On one line, with control characters escaped. */
function fieldsOf(packet: RawPacket): string {
  try {
    const options = {
      depth: 6,
      compact: true,
      breakLength: Infinity,
      maxArrayLength: 16,
      maxStringLength: 256,
    }
    const text = inspect(packet.fields, options)
    return text.length > MAX_FIELDS_LENGTH ? `${text.slice(0, MAX_FIELDS_LENGTH)}...` : text
  } catch (error) {
    return `cannot be decoded: ${(error as Error).message}`
  }
}

function capturer(host: Host<Config>): Listener {
  const file = new CaptureFile(host.dataDir, host.config.captureMegabytes * 1e6, (error) =>
    host.log.error(`The capture has stopped: ${error.message}`),
  )
  host.onDispose(() => file.close())
  return ({ state, direction, id, name, isDropped, bytes }, player) =>
    file.write({
      time: Date.now(),
      player: player.name,
      protocol: player.protocol,
      state,
      direction,
      id,
      name,
      dropped: isDropped || undefined,
      bytes: bytes.toString('base64'),
    })
}
