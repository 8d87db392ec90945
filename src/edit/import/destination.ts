// The height of the dimension that chunks are copied to. The game may fail on a taller one, and generate it anew.
import { RussetError } from '../../codec/errors.ts'
import { type ChunkFormat, isSince } from '../../world/chunk/format.ts'
import { CLASSIC, type Extent, extentOf, TALL } from '../../world/chunk/sections.ts'
import { type ShownHeight, shownHeightOf } from '../../world/chunk/shown-height.ts'
import { END, NETHER, OVERWORLD } from '../../world/layout.ts'
import { isSameDimension, type Target } from '../target.ts'
import { knownIdOf } from './ends.ts'

export interface Destination {
  id: string
  /** Undefined for an export, which does not say. */
  sourceId: string | undefined
  shown: ShownHeight | undefined
}

const VANILLA_EXTENTS: Record<string, Extent> = { [OVERWORLD]: TALL, [NETHER]: CLASSIC, [END]: CLASSIC }

/** Undefined where any chunk will do: in its own dimension, and in a bare folder of regions. */
export function destinationOf(source: Target, into: Target): Destination | undefined {
  const id = knownIdOf(into)
  if (id === undefined || isSameDimension(source, into)) return undefined
  return { id, sourceId: knownIdOf(source), shown: shownHeightOf(into.dimension.dir) }
}

/** The height that the chunk is to have there. Throws if that is unknown, or if the chunk cannot be given it. */
export function extentAt(destination: Destination, terrain: ChunkFormat): Extent {
  const own = extentOf(terrain)
  const room = roomAt(destination, terrain, own)
  if (isSince(terrain, 'containers'))
    return isOtherDimension(destination) || !contains(room, own) ? room : own
  if (contains(room, own)) return own
  throw new RussetError('bad-height', `${tooTall(own, room)}, and only chunks from 1.18 can be fitted`)
}

/** Throws unless the chunk can go there as it is. */
export function refuseMisfit(destination: Destination, terrain: ChunkFormat): void {
  const [own, room] = [extentOf(terrain), extentAt(destination, terrain)]
  if (!contains(room, own))
    throw new RussetError('bad-height', `${tooTall(own, room)}; russet world import fits it`)
}

export function isNetherOrEnd(id: string | undefined): boolean {
  return id === NETHER || id === END
}

function roomAt(destination: Destination, terrain: ChunkFormat, own: Extent): Extent {
  const { id, sourceId, shown } = destination
  const isNew = isSince(terrain, 'containers')
  if (shown && !(shown.isOld && isNew)) return { minY: shown.minY, height: shown.height }
  const isExportOfOverworld = sourceId === undefined && own.minY < 0 && isNetherOrEnd(id)
  if (!isOtherDimension(destination) && !isExportOfOverworld) return own
  const usual = VANILLA_EXTENTS[id] ?? (isNew ? undefined : CLASSIC)
  if (usual) return usual
  throw new RussetError(
    'bad-height',
    `no chunk of ${id} shows how high it is; let the game save one there first`,
  )
}

function isOtherDimension({ id, sourceId = id }: Destination): boolean {
  return sourceId !== id
}

function contains(outer: Extent, inner: Extent): boolean {
  return inner.minY >= outer.minY && inner.minY + inner.height <= outer.minY + outer.height
}

function tooTall(own: Extent, room: Extent): string {
  const span = ({ minY, height }: Extent) => `${minY} to ${minY + height - 1}`
  return `it goes from y ${span(own)}, but the dimension only from ${span(room)}`
}
