import { z } from 'zod'
import { RussetError } from '../../codec/errors.ts'
import type { RawPacket } from '../../plugin/api/packets.ts'
import type { PacketInfo, ServerMessage } from '../contract.ts'
import { type RouteGroup, topic } from '../route.ts'
import { abridge } from './abridge.ts'
import { named, noSuchPlayer, playerName } from './players.ts'
import type { Running } from './running.ts'

// What one feed may cost the other players: so many packets and bytes are decoded for each batch.
const BATCH_INTERVAL = 100
const BATCH_PACKETS = 100
const BATCH_BYTES = 512 * 1024

const names = z.array(z.string().min(1).max(100).toLowerCase()).max(100).default([])
const filterSchema = z.strictObject({
  player: playerName,
  direction: z.enum(['clientbound', 'serverbound']).optional(),
  include: names,
  exclude: names,
})

export function packetRoutes({ wrapper }: Running): RouteGroup {
  const { plugins, proxy } = wrapper.parts
  const feed = topic({
    name: 'packets',
    input: filterSchema,
    isLogged: true,
    subscribe(filter, subscriber) {
      const [player] = named(plugins.host.players, filter.player)
      if (!player && named(proxy.playerClients, filter.player).length === 0) throw noSuchPlayer(filter.player)
      if (!player)
        throw new RussetError('not-inspected', `${filter.player} is relayed, so Russet reads no packets`)

      let batch = { packets: [] as PacketInfo[], skipped: 0 }
      let bytes = 0
      const send = (): void => {
        subscriber.send<ServerMessage>({ type: 'packets', ...batch })
        batch = { packets: [], skipped: 0 }
        bytes = 0
      }
      const stopWatching = plugins.host.watchPackets(player, (packet) => {
        if (!matches(filter, packet)) return
        if (batch.packets.length >= BATCH_PACKETS || bytes >= BATCH_BYTES) batch.skipped++
        else {
          const info = infoOf(packet)
          batch.packets.push(info)
          bytes += info.size
        }
      })
      const timer = setInterval(() => {
        if (batch.packets.length > 0 && !subscriber.isBehind) send()
        if (!player.isOnline) subscriber.end(new RussetError('player-left', `${player.name} has left`))
      }, BATCH_INTERVAL)
      send()
      return () => {
        stopWatching()
        clearInterval(timer)
      }
    },
  })
  return { routes: [], topics: [feed] }
}

function matches({ direction, include, exclude }: z.output<typeof filterSchema>, packet: RawPacket): boolean {
  if (direction !== undefined && direction !== packet.direction) return false
  const isInName = (part: string): boolean => packet.name?.includes(part) ?? false
  return (include.length === 0 || include.some(isInName)) && !exclude.some(isInName)
}

function infoOf(packet: RawPacket): PacketInfo {
  const { direction, state, id, name = null, isDropped } = packet
  const time = new Date().toISOString()
  const info: PacketInfo = { time, direction, state, id, name, size: 0, isDropped, fields: null }
  try {
    info.size = packet.bytes.length
    if (packet.hasLayout) info.fields = abridge(packet.fields)
  } catch {
    // A packet that cannot be read is shown all the same.
  }
  return info
}
