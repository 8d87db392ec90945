import { z } from 'zod'
import { chore } from '../../app/worlds/chore.ts'
import { dimensionsIn } from '../../app/worlds/dimensions.ts'
import { regionCoordinate } from '../../app/worlds/requests.ts'
import type { Worlds } from '../../app/worlds/worlds.ts'
import type { Target } from '../../edit/target.ts'
import { VIEWS } from '../../map/look.ts'
import { OVERLAY_TYPES } from '../../map/overlay.ts'
import { TileStore } from '../../map/tile-store.ts'
import { orFailure } from '../../world/failure.ts'
import { readSpawnChunks } from '../../world/places.ts'
import type { DimensionInfo } from '../map-contract.ts'
import { HttpError, type Route, route } from '../route.ts'
import { answerWith, atChunk, bytesOf, type FindDimension, inDimension, inQuery } from './inputs.ts'

const atRegion = inDimension.extend({ x: inQuery(regionCoordinate), z: inQuery(regionCoordinate) })

/** What there is to see. */
export function tileRoutes(worlds: Worlds, find: FindDimension): Route[] {
  const stores = new Map<string, TileStore>()
  const storeOf = (key: string): TileStore => {
    const target = find(key)
    const { dir } = target.dimension
    if (!stores.has(dir)) stores.set(dir, new TileStore(target, { workers: worlds.workers }))
    return stores.get(dir)!
  }
  const drawingIn = (key: string): TileStore => {
    if (worlds.isBackingUp) throw new HttpError(409, 'busy', 'no tiles are drawn during the backup')
    return storeOf(key)
  }
  return [
    route({
      method: 'GET',
      path: '/api/map/dimensions',
      handle: () => ({
        dimensions: [...dimensionsIn(worlds.setting.dir)].map(([key, target]) => infoOf(key, target)),
        isQueueing: worlds.isQueueing,
      }),
    }),
    route({
      method: 'GET',
      path: '/api/map/regions',
      input: inDimension,
      handle: ({ dimension }) => ({ regions: storeOf(dimension).regions() }),
    }),
    route({
      method: 'GET',
      path: '/api/map/tile',
      input: atRegion.extend({
        zoom: inQuery(z.int()),
        view: z.enum(VIEWS).optional(),
        height: inQuery(z.int()).optional(),
      }),
      async handle({ dimension, x, z, zoom, ...look }, signal) {
        const png = await drawingIn(dimension).tile({ x, z }, zoom, look, signal)
        return answerWith(found(png, 'region'), 'image/png')
      },
    }),
    route({
      method: 'GET',
      path: '/api/map/overlay',
      input: atRegion.extend({
        type: z.enum(OVERLAY_TYPES).exclude(['Script']),
        data: z.string().max(1000).optional(),
      }),
      async handle({ dimension, x, z, ...overlay }, signal) {
        const values = await drawingIn(dimension).values({ x, z }, overlay, signal)
        return answerWith(bytesOf(found(values, 'region')), 'application/octet-stream')
      },
    }),
    route({
      method: 'GET',
      path: '/api/map/chunk',
      input: atChunk,
      async handle({ dimension, ...chunk }) {
        const { dir } = find(dimension).dimension
        const json = await worlds.workers.use((workers) => chore(workers, 'chunkAsJson', dir, chunk))
        return answerWith(found(json, 'chunk'), 'application/json')
      },
    }),
  ]
}

function infoOf(key: string, { world, dimension }: Target): DimensionInfo {
  const spawn = orFailure(() => readSpawnChunks(world, dimension))
  return {
    key,
    world: world.name,
    id: dimension.id,
    spawn: ('failure' in spawn ? undefined : spawn[0]) ?? null,
  }
}

function found<T>(thing: T | undefined, noun: string): T {
  if (thing === undefined) throw new HttpError(404, 'not-found', `there is no such ${noun}`)
  return thing
}
