// What protects land from outside its chunks. Whatever cannot be read here stops the dimension.
import type { Position } from '../region/coordinates.ts'
import type { Area } from '../world/chunk-summary.ts'
import { isAnEnd, OVERWORLD, type World } from '../world/layout.ts'
import { dataVersionOf, readLevel } from '../world/level.ts'
import { chunksIn, type Place, readPlayerPlaces, readSpawnChunks } from '../world/places.ts'
import { readProtectedAreas } from '../world/protected-areas.ts'
import { readTickets } from '../world/tickets.ts'
import type { Target } from './targets.ts'
import { around, type KeepReason } from './verdicts.ts'

export interface Landmarks {
  /** These get the margin too. */
  protected: Area[]
  forced: Area[]
  guarded: { area: Area; reason: KeepReason }[]
  warnings: string[]
}

/** 1.13, from which a structure's state is in its first chunk and goes with it. */
const STRUCTURES_IN_CHUNKS = 1466

/** `players` remembers each world's players from one of its dimensions to the next. */
export function readLandmarks(target: Target, players: Map<World, Place[]>): Landmarks {
  const { world, dimension, rules } = target
  const tickets = readTickets(dimension)
  const guard = (reason: KeepReason, distance: number | false, read: () => Position[]) =>
    distance === false ? [] : read().map((chunk) => ({ area: around(chunk, distance), reason }))
  const playerChunks = () => {
    if (!players.has(world)) players.set(world, readPlayerPlaces(world))
    return chunksIn(players.get(world)!, world, dimension)
  }

  const warnings: string[] = []
  if (tickets.modsWithHiddenChunks.size > 0) {
    const mods = [...tickets.modsWithHiddenChunks].map((mod) => JSON.stringify(mod)).join(', ')
    warnings.push(
      `forcedchunks.dat does not say which chunks these mods keep loaded: ${mods}; list them in chunks.protected`,
    )
  }
  if ((rules.keepSpawn !== false || rules.keepPlayers !== false) && !readLevel(world.root)) {
    warnings.push(`there is no level.dat in ${world.root}, so the spawn and the players may not be known`)
  }
  if (dimension.id === OVERWORLD && (dataVersionOf(world) ?? Infinity) < STRUCTURES_IN_CHUNKS) {
    warnings.push(
      'before 1.13 the game remembers structures outside their chunks, so those that regenerate may lack chests and spawners',
    )
  }
  return {
    protected: [...readProtectedAreas(world, dimension), ...target.protectedAreas],
    forced: tickets.forced.map((chunk) => around(chunk, 0)),
    guarded: [
      ...guard('spawn', rules.keepSpawn, () => readSpawnChunks(world, dimension)),
      ...guard('player', rules.keepPlayers, playerChunks),
      ...guard('portal', rules.keepPortals, () => tickets.portals),
      ...guard('end-island', rules.keepEndIsland, () => (isAnEnd(dimension) ? [{ x: 0, z: 0 }] : [])),
    ],
    warnings,
  }
}
