import type { Failure } from '../world/failure.ts'
import { type RegionResult, type RegionTask, visitRegion } from './region-task.ts'

export default function selectInRegion(task: RegionTask): RegionResult | Failure {
  return visitRegion(task, (chosen) => chosen)
}
