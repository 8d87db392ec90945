import { defineScoped, type Host, type Player, type PlayerScope, type Service } from 'russet/plugin'
import type { PacketFields } from 'russet/protocol'
import { acrossReloads } from './across-reloads.ts'

export interface Point {
  x: number
  y: number
  z: number
}

export interface Position {
  /** As the peeler names it. Undefined for a player who joined before the plugin was loaded. */
  dimension?: string
  /** The last word of the server or the client, and so possibly a lie. */
  point?: Point
  /** The last point that the player could have reached from where the server put them. */
  believed?: Point & { time: number; blocksLeft: number }
  /** The chunk that the server has the player in, which it tells from 1.14 on. */
  serverChunk?: { x: number; z: number }
  /** Known only before 1.14, where it matters: a passenger's client does not say where it is. */
  isRiding?: boolean
}

const MONITOR = { order: 'monitor' } as const
const EYE_HEIGHT = 1.62
/** Until 1.8 a passenger sends this height, and its speed in place of a position. */
const PASSENGER_Y = -999
const WORLD_EDGE = 30_000_000
/** Faster than an elytra, with room for the moves that arrive together after lag. */
const PACE = { blocksPerSecond: 100, blocksAtOnce: 256 }
export const NUMBERED_DIMENSIONS = new Map([
  [0, 'minecraft:overworld'],
  [-1, 'minecraft:the_nether'],
  [1, 'minecraft:the_end'],
])

/** Follows every player from joining on. */
export function providePosition(host: Host, serviceName: string): Service<Position> {
  // The server names the dimension only when a player enters it.
  const known = acrossReloads(host, serviceName, () => new WeakMap<Player, Position>())
  const service = defineScoped(serviceName, (scope) => {
    const position = known.get(scope.player) ?? {}
    known.set(scope.player, position)
    followServer(scope, position)
    followClient(scope, position)
    return position
  })
  host.provide(service)
  return service
}

/** The chunk that a player is in, or undefined if there is reason to doubt it. */
export function trustedChunk({ serverChunk, point, believed, isRiding }: Position): Position['serverChunk'] {
  if (serverChunk) return serverChunk
  if (!point || isRiding || point.x !== believed?.x || point.z !== believed.z) return undefined
  return { x: Math.floor(point.x / 16), z: Math.floor(point.z / 16) }
}

function followServer(scope: PlayerScope, position: Position): void {
  const enter = (packet: { fields: Arrival }) => {
    // Forgotten first, so that a packet that cannot be read leaves nothing stale.
    for (const key of Object.keys(position)) delete position[key as keyof Position]
    position.dimension = dimensionOf(packet.fields)
  }
  scope.onClientbound('play', 'login', enter, MONITOR)
  scope.onClientbound('play', 'respawn', enter, MONITOR)
  scope.onClientbound(
    'play',
    'position',
    ({ fields }) => teleport(position, fields, scope.player.protocol),
    MONITOR,
  )
  scope.onClientbound(
    'play',
    'update_view_position',
    ({ fields }) => {
      position.serverChunk = { x: fields.chunkX, z: fields.chunkZ }
    },
    MONITOR,
  )
}

function followClient(scope: PlayerScope, position: Position): void {
  const onMove = ({ fields, isDropped }: { fields: Point & { stance?: number }; isDropped: boolean }) => {
    if (isDropped || fields.y === PASSENGER_Y) return
    // 1.7 sends the height of both feet and eyes.
    move(position, { x: fields.x, y: Math.min(fields.y, fields.stance ?? fields.y), z: fields.z })
  }
  scope.onServerbound('play', 'position', onMove, MONITOR)
  scope.onServerbound('play', 'position_look', onMove, MONITOR)
  scope.onServerbound('play', 'vehicle_move', onMove, MONITOR)
  scope.onServerbound(
    'play',
    'steer_vehicle',
    () => {
      position.isRiding = true
    },
    { ...MONITOR, before: 477 },
  )
}

interface Arrival {
  dimension?: unknown
  worldName?: string
  worldState?: { name: string }
}

function dimensionOf({ dimension, worldName, worldState }: Arrival): string {
  // From 1.16 on, `dimension` is only the type, which several worlds can share.
  const name = worldState?.name ?? worldName
  if (name !== undefined) return name.includes(':') ? name : `minecraft:${name}`
  return NUMBERED_DIMENSIONS.get(dimension as number) ?? `DIM${dimension}`
}

function teleport(
  position: Position,
  fields: PacketFields<'play', 'clientbound', 'position'>,
  protocol: number,
): void {
  const { flags = 0 } = fields
  const isRelative = typeof flags === 'number' ? { x: flags & 1, y: flags & 2, z: flags & 4 } : flags
  const from = (origin: Point = { x: 0, y: 0, z: 0 }): Point => ({
    x: fields.x + (isRelative.x ? origin.x : 0),
    y: fields.y + (isRelative.y ? origin.y : 0) - (protocol < 47 ? EYE_HEIGHT : 0),
    z: fields.z + (isRelative.z ? origin.z : 0),
  })
  position.point = from(position.point)
  position.believed = { ...from(position.believed), time: performance.now(), blocksLeft: PACE.blocksAtOnce }
}

function move(position: Position, point: Point): void {
  if (![point.x, point.y, point.z].every((value) => Math.abs(value) <= WORLD_EDGE)) return
  position.point = point
  position.isRiding = false
  const { believed } = position
  if (!believed) return
  const time = performance.now()
  const earned = ((time - believed.time) / 1000) * PACE.blocksPerSecond
  const distance = Math.hypot(point.x - believed.x, point.z - believed.z)
  const blocksLeft = Math.min(believed.blocksLeft + earned, PACE.blocksAtOnce) - distance
  if (blocksLeft >= 0) position.believed = { ...point, time, blocksLeft }
}
