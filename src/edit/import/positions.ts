// The tags that hold a place in the world, in all their spellings from 1.7 on.
import { type CompoundTag, childOf, numberIn, type Tag, valueIn } from '../../nbt/tags.ts'
import { namespaced } from '../../world/chunk/block-state.ts'
import { type ChunkFormat, compoundsIn } from '../../world/chunk/format.ts'

/** In chunks, and for y in sections. */
export interface Offset {
  x: number
  y: number
  z: number
}

export interface Move extends Offset {
  /** The ids of the two dimensions, and any that Bukkit has for them. Undefined if neither folder says. */
  dimensions?: { from: string; to: string; bukkitIds?: [from: string, to: string] | undefined } | undefined
}

type Names = readonly [x: string, y: string, z: string]

const AXES = ['x', 'y', 'z'] as const
const suffixed = (stem: string): Names => [`${stem}X`, `${stem}Y`, `${stem}Z`]

/** Three numbers side by side, by the name of the first. Where all three are `unset`, they are no place. */
const TRIPLES = new Map<string, { names: Names; unset?: number }>(
  [
    { names: ['xTile', 'yTile', 'zTile'] as const, unset: -1 },
    ...['TravelPos', 'TreasurePos'].map((stem) => ({ names: suffixed(stem), unset: 0 })),
    ...['Tile', 'Sleeping', 'HomePos', 'Bound', 'AP', 'A'].map((stem) => ({ names: suffixed(stem) })),
  ].map((triple) => [triple.names[0], triple]),
)

/** An array or a list of three numbers, or before 1.20.5 a compound of `X`, `Y` and `Z`. */
const VECTORS = new Set(
  `Pos Paper.Origin Leash leash FlowerPos flower_pos HivePos hive_pos ExitPortal exit_portal BeamTarget beam_target
  PatrolTarget patrol_target WanderTarget wander_target sleeping_pos home_pos anchor_pos bound_pos block_pos
  current_explosion_impact_pos last_explosion_impact_pos Owner Target`.split(/\s+/),
)

/** Vibrations, sculk charges, the marks of a test block and points of interest have a plain `pos`. */
const WITH_POS = new Set(['event', 'source', 'cursors', 'errors', 'Records'])
/** Memories without a dimension, whose `value` is one place or a list of them. */
const PLAIN_MEMORIES = new Set(['minecraft:breeze_jump_target', 'minecraft:sniffer_explored_positions'])
/** What data packs and plugins store means what they want it to. */
const CUSTOM_DATA = new Set(['data', 'minecraft:custom_data', 'BukkitValues', 'PublicBukkitValues'])
/** A spawner's choices, each of which has its entity in `data`. */
const SPAWN_LISTS = new Set(['SpawnPotentials', 'spawn_potentials'])

/** Moves a terrain chunk but for what is stacked by section, which `heights.ts` does. */
export function moveTerrain({ body, keys }: ChunkFormat, move: Move): void {
  add(childOf(body, 'xPos'), move.x)
  add(childOf(body, 'zPos'), move.z)
  const upgrade = childOf(body, 'UpgradeData')
  const ticks = [
    ...[keys.blockTicks, keys.fluidTicks].flatMap((key) => compoundsIn(body, key)),
    ...['neighbor_block_ticks', 'neighbor_fluid_ticks'].flatMap((key) => compoundsIn(upgrade, key)),
  ]
  for (const tick of ticks) moveTriple(tick, AXES, move)
  for (const blockEntity of compoundsIn(body, keys.blockEntities)) {
    moveTriple(blockEntity, AXES, move)
    moveWithin(blockEntity, '', move)
  }
  for (const entity of compoundsIn(body, keys.entities)) moveWithin(entity, '', move)
  const structures = childOf(body, keys.structures)
  for (const start of valueIn(structures, keys.structureStarts, 'compound')?.values() ?? [])
    moveStart(start, move)
  for (const packed of valueIn(structures, 'References', 'compound')?.values() ?? []) {
    if (packed.type === 'longArray') packed.value = packed.value.map((place) => movedReference(place, move))
  }
}

/** Moves a chunk of the `entities` or the `poi` folder. */
export function moveSideChunk(root: CompoundTag, move: Move): void {
  const position = valueIn(root, 'Position', 'intArray')
  if (position?.length === 2) position.set([position[0]! + move.x, position[1]! + move.z])
  moveWithin(root, '', move)
}

/** At any depth, since entities hold riders and items, and items, hives and spawners hold entities. */
function moveWithin(tag: Tag, name: string, move: Move): void {
  if (tag.type === 'list' && (tag.elementType === 'compound' || tag.elementType === 'list')) {
    for (const element of tag.value) moveWithin(element, name, move)
  }
  if (tag.type !== 'compound') return
  if (tag.value.has('dimension')) moveGlobal(tag, 'pos', 'dimension', move)
  else if (WITH_POS.has(name)) moveVector(childOf(tag, 'pos'), move)
  moveGlobal(tag, 'LodestonePos', 'LodestoneDimension', move)
  if (name === 'TileEntityData') moveTriple(tag, AXES, move)
  if (PLAIN_MEMORIES.has(name)) {
    const value = childOf(tag, 'value')
    for (const place of value?.type === 'list' ? value.value : [value]) moveVector(place, move)
  }
  for (const [key, child] of tag.value) {
    const triple = TRIPLES.get(key)
    if (triple?.names.some((each) => numberIn(tag, each) !== triple.unset))
      moveTriple(tag, triple.names, move)
    if (VECTORS.has(key)) moveVector(child, move)
    if (!CUSTOM_DATA.has(key) || SPAWN_LISTS.has(name)) moveWithin(child, key, move)
  }
}

/** A place in another dimension stays where it is. */
function moveGlobal(tag: CompoundTag, placeKey: string, dimensionKey: string, move: Move): void {
  const [place, dimension] = [childOf(tag, placeKey), childOf(tag, dimensionKey)]
  if (!place || dimension?.type !== 'string') return
  const id = namespaced(dimension.value)
  const { from = id, to = id, bukkitIds } = move.dimensions ?? {}
  const newId = id === from ? to : id === bukkitIds?.[0] ? bukkitIds[1] : undefined
  if (newId === undefined) return
  moveVector(place, move)
  if (newId !== id) dimension.value = newId
}

function moveStart(start: Tag, move: Move): void {
  add(childOf(start, 'ChunkX'), move.x)
  add(childOf(start, 'ChunkZ'), move.z)
  moveBox(childOf(start, 'BB'), move)
  for (const chunk of compoundsIn(start, 'Processed')) {
    add(childOf(chunk, 'X'), move.x)
    add(childOf(chunk, 'Z'), move.z)
  }
  for (const piece of compoundsIn(start, 'Children')) {
    for (const box of [childOf(piece, 'BB'), ...(valueIn(piece, 'Entrances', 'list') ?? [])])
      moveBox(box, move)
    for (const stem of ['TP', 'Pos']) moveTriple(piece, suffixed(stem), move)
    // The height of the ground under a temple or a hut, once it has been measured.
    if (numberIn(piece, 'HPos') !== -1) add(childOf(piece, 'HPos'), move.y * 16)
    for (const junction of compoundsIn(piece, 'junctions')) {
      moveTriple(junction, ['source_x', 'source_ground_y', 'source_z'], move)
    }
  }
}

/** A chunk's x is in the low half, and its z in the high half. */
function movedReference(place: bigint, { x, z }: Offset): bigint {
  return (((place >> 32n) + BigInt(z)) << 32n) | BigInt.asUintN(32, place + BigInt(x))
}

function moveBox(box: Tag | undefined, offset: Offset): void {
  if (box?.type === 'intArray' && box.value.length === 6) moveCorners(box.value, offset)
}

function moveVector(tag: Tag | undefined, offset: Offset): void {
  if (tag?.type === 'compound') moveTriple(tag, suffixed(''), offset)
  else if (tag?.type === 'intArray' && tag.value.length === 3) moveCorners(tag.value, offset)
  else if (tag?.type === 'list' && tag.value.length === 3) moveNumbers(tag.value, offset)
}

function moveCorners(numbers: Int32Array, offset: Offset): void {
  for (let at = 0; at < numbers.length; at++) numbers[at]! += offset[AXES[at % 3]!] * 16
}

function moveTriple(tag: CompoundTag, names: Names, offset: Offset): void {
  const numbers = names.map((name) => childOf(tag, name))
  if (numbers.every((number) => number !== undefined)) moveNumbers(numbers, offset)
}

function moveNumbers(numbers: Tag[], offset: Offset): void {
  for (const [at, axis] of AXES.entries()) add(numbers[at], offset[axis] * 16)
}

export function add(tag: Tag | undefined, amount: number): void {
  if (amount === 0) return
  if (tag?.type === 'int') tag.value = (tag.value + amount) | 0
  // Old arrows keep their block in shorts, which wrap in the game too.
  else if (tag?.type === 'short') tag.value = ((tag.value + amount) << 16) >> 16
  else if (tag?.type === 'double' || tag?.type === 'float') tag.value += amount
}
