import { type RegionResult, type RegionTask, visitRegion } from '../edit/region-task.ts'
import type { Failure } from '../world/failure.ts'
import { drawRegion } from './draw-region.ts'
import type { Look } from './look.ts'
import type { Measure } from './overlay.ts'
import { measureRegion } from './overlay-values.ts'
import type { Pixels } from './picture.ts'

export interface ImageTask extends RegionTask {
  look: Look
  zoom: number
  measure: Measure | undefined
}

export interface RegionDrawn extends RegionResult {
  picture: Pixels
  values: Float64Array | undefined
}

export default function drawForImage(task: ImageTask): RegionDrawn | Failure {
  return visitRegion(task, ({ slots }, reader) => {
    let { picture, ...drawn } = drawRegion(reader, slots, task.look)
    for (let zoom = 1; zoom < task.zoom && picture.width > 1; zoom *= 2) picture = picture.halved()
    const measured = task.measure && measureRegion(reader, drawn.slots, task.measure)
    const leftAlone = [...drawn.leftAlone, ...(measured?.leftAlone ?? [])]
    return { slots: drawn.slots, leftAlone, picture, values: measured?.values }
  })
}
