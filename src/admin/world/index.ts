import type { Worlds } from '../../app/worlds/worlds.ts'
import type { RouteGroup } from '../route.ts'
import { changeRoutes } from './changes.ts'
import { historyRoutes } from './history.ts'
import { recentDimensions } from './inputs.ts'
import { previewRoutes } from './preview.ts'
import { selectionRoutes } from './selections.ts'
import { tileRoutes } from './tiles.ts'

/** The routes of `map-contract.ts` and `world-contract.ts`, for a server and for the viewer alike. */
export function worldRoutes(worlds: Worlds): RouteGroup {
  const find = recentDimensions(worlds)
  const groups = [tileRoutes, previewRoutes, selectionRoutes, changeRoutes, historyRoutes]
  return { routes: groups.flatMap((routesOf) => routesOf(worlds, find)) }
}
