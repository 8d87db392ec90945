// The few things about a chunk that decide whether it matters, read without inflating more than they need.
import { NbtScanner } from '../nbt/scan.ts'
import { childOf, numberIn, type Tag, valueIn } from '../nbt/tags.ts'
import { type Compressed, decompressLazily } from '../region/compression.ts'
import { slotOf } from '../region/coordinates.ts'

/** In chunks, with both ends included. */
export interface Area {
  minX: number
  minZ: number
  maxX: number
  maxZ: number
}

export interface ChunkAge {
  /** Undefined if the chunk has no usable counter. */
  inhabitedTime: number | undefined
  /** Where its coordinates say that it belongs in a region's header. */
  slot: number | undefined
}

export interface ChunkSummary extends ChunkAge {
  /** How far each structure that starts in this chunk reaches. */
  structures: Area[]
  hasOwnedEntity: boolean
}

const AGE = { InhabitedTime: true, xPos: true, zPos: true } as const
const OWNERSHIP = {
  CustomName: true,
  Owner: true,
  OwnerUUID: true,
  Tame: true,
  Passengers: true,
  Riding: true,
} as const
const STARTS = { '*': { BB: true, Children: { BB: true } } } as const

const ageScanner = new NbtScanner({ ...AGE, Level: AGE })
const entityScanner = new NbtScanner({ Entities: OWNERSHIP })
const summaryScanner = new NbtScanner({
  ...AGE,
  yPos: true,
  below_zero_retrogen: {},
  // Its name from 26.4.
  retrogen: {},
  structures: { starts: STARTS },
  entities: OWNERSHIP,
  Level: { ...AGE, Structures: { Starts: STARTS }, Entities: OWNERSHIP },
})

/** Throws if the chunk cannot be read as far as its counter and coordinates. */
export function readAge(chunk: Compressed): ChunkAge {
  const root = ageScanner.scan(decompressLazily(chunk), (seen) => slotIn(seen) !== undefined)
  return { inhabitedTime: inhabitedTimeIn(root), slot: slotIn(root) }
}

/** Undefined if there is no chunk, it cannot be read, or it has no usable counter. */
export function inhabitedTimeOf(read: () => Compressed | undefined): number | undefined {
  try {
    const chunk = read()
    return chunk && readAge(chunk).inhabitedTime
  } catch {
    return undefined
  }
}

export function readSummary(chunk: Compressed): ChunkSummary {
  const root = summaryScanner.scan(decompressLazily(chunk), hasSummary)
  const level = childOf(root, 'Level')
  const starts =
    valueIn(childOf(root, 'structures'), 'starts', 'compound') ??
    valueIn(childOf(level, 'Structures'), 'Starts', 'compound')
  return {
    inhabitedTime: inhabitedTimeIn(root),
    slot: slotIn(root),
    structures: starts?.size ? [...starts.values()].flatMap(reachOf) : [],
    hasOwnedEntity:
      anyIsOwned(valueIn(root, 'entities', 'list')) || anyIsOwned(valueIn(level, 'Entities', 'list')),
  }
}

/** For a chunk of the `entities` folder. */
export function holdsOwnedEntity(chunk: Compressed): boolean {
  return anyIsOwned(valueIn(entityScanner.scan(decompressLazily(chunk)), 'Entities', 'list'))
}

/**
 * A chunk's tags are in its root from 1.18 and in `Level` before. Only the one of the two with the chunk's
 * coordinates is believed, so a namesake that a mod or tool put in the other cannot end the scan.
 */
export function hasAge(root: Tag): boolean {
  return isBodyWithAge(root) || isBodyWithAge(childOf(root, 'Level'))
}

function isBodyWithAge(tag: Tag | undefined): boolean {
  return !!childOf(tag, 'InhabitedTime') && !!(childOf(tag, 'zPos') ?? childOf(tag, 'xPos'))
}

function slotIn(root: Tag): number | undefined {
  const body = isBodyWithAge(root) ? root : childOf(root, 'Level')
  if (!isBodyWithAge(body)) return undefined
  const x = numberIn(body, 'xPos')
  const z = numberIn(body, 'zPos')
  return x === undefined || z === undefined ? undefined : slotOf(x, z)
}

/**
 * Entities come late in a chunk. One with `yPos` was saved by 1.18 or later, which moves the entities of
 * finished chunks to their own folder, unless it is an old chunk that is still being deepened. Paper's
 * `--forceUpgrade` moves none, and its `yPos` is a byte.
 */
function hasSummary(root: Tag): boolean {
  if (slotIn(root) === undefined) return false
  const level = childOf(root, 'Level')
  if (isBodyWithAge(level)) return !!childOf(level, 'Entities') && !!childOf(level, 'Structures')
  if (!childOf(root, 'structures')) return false
  const isBeingDeepened = childOf(root, 'below_zero_retrogen') ?? childOf(root, 'retrogen')
  return !!childOf(root, 'entities') || (valueIn(root, 'yPos', 'int') !== undefined && !isBeingDeepened)
}

export function inhabitedTimeIn(root: Tag): number | undefined {
  const atRoot = numberIn(root, 'InhabitedTime')
  const inLevel = numberIn(childOf(root, 'Level'), 'InhabitedTime')
  if (atRoot === undefined && inLevel === undefined) return undefined
  const isNamesake = !hasAge(root) && [root, childOf(root, 'Level')].some((tag) => childOf(tag, 'xPos'))
  const ticks = Math.max(atRoot ?? inLevel!, inLevel ?? atRoot!)
  // The game never counts backwards, so a negative value is somebody's mark or an overflow.
  return ticks >= 0 && !isNamesake ? ticks : undefined
}

function reachOf(start: Tag): Area[] {
  const area = { minX: Infinity, minZ: Infinity, maxX: -Infinity, maxZ: -Infinity }
  for (const piece of [start, ...(valueIn(start, 'Children', 'list') ?? [])]) {
    const box = valueIn(piece, 'BB', 'intArray')
    if (box?.length !== 6) continue
    area.minX = Math.min(area.minX, box[0]! >> 4)
    area.minZ = Math.min(area.minZ, box[2]! >> 4)
    area.maxX = Math.max(area.maxX, box[3]! >> 4)
    area.maxZ = Math.max(area.maxZ, box[5]! >> 4)
  }
  return area.minX === Infinity ? [] : [area]
}

function anyIsOwned(entities: Tag[] | undefined): boolean {
  return entities?.some((entity) => isOwned(entity) || anyIsOwned(savedInside(entity))) ?? false
}

/** A mount holds its riders from 1.9, and before that the rider held its mount. */
function savedInside(entity: Tag): Tag[] | undefined {
  const mount = childOf(entity, 'Riding')
  return mount ? [mount] : valueIn(entity, 'Passengers', 'list')
}

function isOwned(entity: Tag): boolean {
  // Old versions give every mob an empty name and owner.
  const isSet = (name: string) => (childOf(entity, name)?.value ?? '') !== ''
  return isSet('CustomName') || isSet('Owner') || isSet('OwnerUUID') || numberIn(entity, 'Tame') === 1
}
