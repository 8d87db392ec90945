// Where the world spawn and the players are, in every spelling that the game and Bukkit have used.
import { join } from 'node:path'
import { childOf, numberIn, type Tag, valueIn } from '../nbt/tags.ts'
import { chunkOfBlock, type Position } from '../region/coordinates.ts'
import { namesIn, readIfPresent } from '../region/region-folder.ts'
import { bukkitIdOf, type Dimension, dimensionIdOf, OVERWORLD, playerWorldsOf, type World } from './layout.ts'
import { readLevel, readSavedData } from './level.ts'
import { readNbtFileOrBackup } from './nbt-file.ts'

export interface Place {
  chunk: Position
  dimension: string
  /** Where a player stands, and not a spawn point. */
  isPosition?: boolean
  /** Bukkit's name or UUID for the world, which tells apart worlds that are all overworlds. */
  bukkitWorld?: string | undefined
}

/** What the name of a player's file looks like, unlike the temporary and corrupt copies beside it. */
const PLAYER_FILE = /^([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}|\w{1,16})\.dat$/i
const NUMBERED = /^DIM-?\d+$/

export function readSpawnChunks(world: World, dimension: Dimension): Position[] {
  const level = readLevel(world.root)
  // A Bukkit world has a spawn of its own, whichever dimension it is and whatever it calls it.
  const ofWorld = [
    placeAt(numberIn(level, 'SpawnX'), numberIn(level, 'SpawnZ'), OVERWORLD),
    globalPosition(childOf(level, 'spawn')),
  ].filter((spawn) => spawn?.dimension === dimension.id || world.dimensions.length === 1)
  // From 26.1 Paper keeps one in each dimension's folder, and does not name the dimension in it.
  const own = globalPosition(childOf(readSavedData(dimension.dir, 'level_overrides', 'paper'), 'spawn'))
  return [...ofWorld, own].flatMap((spawn) => spawn?.chunk ?? [])
}

/** Every player's position and respawn point. Throws if a player's file cannot be read. */
export function readPlayerPlaces(world: World): Place[] {
  return playerWorldsOf(world).flatMap((root) => {
    return [
      ...placesOf(childOf(readLevel(root), 'Player')),
      ...['playerdata', 'players/data', 'players'].flatMap((folder) => readPlayersIn(join(root, folder))),
    ]
  })
}

export function readPlayersIn(folder: string): Place[] {
  return namesIn(folder)
    .filter((name) => PLAYER_FILE.test(name))
    .flatMap((name) => readNbtFileOrBackup(join(folder, name), placesOf) ?? [])
}

export function chunksIn(places: Place[], world: World, dimension: Dimension): Position[] {
  const ids = [dimension.id, bukkitIdOf(world.name)]
  const bukkitNames = [world.name, readIfPresent(join(world.root, 'uid.dat'))?.toString('hex')]
  // Old mods can name their folder as they like, and then its number is not known.
  const mayBe = (id: string) => ids.includes(id) || (NUMBERED.test(id) && !isIdentified(dimension.id))
  return places
    .filter(
      ({ dimension, bukkitWorld }) => mayBe(dimension) || (bukkitWorld && bukkitNames.includes(bukkitWorld)),
    )
    .map(({ chunk }) => chunk)
}

function isIdentified(id: string): boolean {
  return id.includes(':') || NUMBERED.test(id)
}

function placesOf(player: Tag | undefined): Place[] {
  const [x, , z] = valueIn(player, 'Pos', 'list')?.map(({ value }) => Number(value)) ?? []
  const position = placeAt(x, z, dimensionIn(player, 'Dimension'))
  const bed = bedIn(player, 'SpawnDimension')
  return [
    position && { ...position, isPosition: true, bukkitWorld: worldUuidOf(player) },
    bed && { ...bed, bukkitWorld: valueIn(player, 'SpawnWorld', 'string') },
    globalPosition(childOf(player, 'respawn')),
    // Forge up to 1.15 kept one for each of the other dimensions.
    ...(valueIn(player, 'Spawns', 'list') ?? []).map((spawn) => bedIn(spawn, 'Dim')),
  ].filter((place) => place !== undefined)
}

function bedIn(tag: Tag | undefined, dimensionKey: string): Place | undefined {
  return placeAt(numberIn(tag, 'SpawnX'), numberIn(tag, 'SpawnZ'), dimensionIn(tag, dimensionKey))
}

function globalPosition(tag: Tag | undefined): Place | undefined {
  const [x, , z] = valueIn(tag, 'pos', 'intArray') ?? []
  return placeAt(x, z, dimensionIn(tag, 'dimension'))
}

function placeAt(x: number | undefined, z: number | undefined, dimension: string): Place | undefined {
  return Number.isFinite(x) && Number.isFinite(z) ? { chunk: chunkOfBlock(x!, z!), dimension } : undefined
}

function dimensionIn(parent: Tag | undefined, name: string): string {
  const number = numberIn(parent, name)
  if (number !== undefined) return dimensionIdOf(String(number))
  return valueIn(parent, name, 'string') ?? OVERWORLD
}

function worldUuidOf(player: Tag | undefined): string | undefined {
  const halves = ['WorldUUIDMost', 'WorldUUIDLeast'].flatMap((name) => valueIn(player, name, 'long') ?? [])
  return halves.map((half) => BigInt.asUintN(64, half).toString(16).padStart(16, '0')).join('') || undefined
}
