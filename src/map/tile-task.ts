import { RegionReader } from '../edit/region-reader.ts'
import type { RegionResult } from '../edit/region-task.ts'
import type { Position } from '../region/coordinates.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { withScratchMemory } from '../world/scratch-memory.ts'
import { drawRegion } from './draw-region.ts'
import { type Look, TILE_ZOOMS } from './look.ts'
import type { Measure } from './overlay.ts'
import { measureRegion } from './overlay-values.ts'

export type TileTask = { dir: string; region: Position } & ({ look: Look } | { measure: Measure })

export interface TileFiles extends RegionResult {
  /** For a look, a PNG for each of `TILE_ZOOMS`. For a measure, the bytes of its values. */
  files: Uint8Array[]
}

export default function makeTileFiles(task: TileTask): TileFiles | Failure {
  return orFailure(() =>
    withScratchMemory((allocate) => {
      const reader = new RegionReader(task.dir, task.region, allocate)
      const slots = reader.image('region').slots()
      if ('measure' in task) {
        const { values, ...result } = measureRegion(reader, slots, task.measure)
        return { ...result, files: [new Uint8Array(values.buffer)] }
      }
      let { picture, ...result } = drawRegion(reader, slots, task.look)
      const files = TILE_ZOOMS.map((zoom) => {
        if (zoom > 1) picture = picture.halved()
        return picture.toPng()
      })
      return { ...result, files }
    }),
  )
}
