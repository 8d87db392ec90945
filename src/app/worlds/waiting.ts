// The world goes on while a change waits in the queue. This keeps the change from taking what is new.
import { join } from 'node:path'
import { shifted } from '../../edit/import/shifted.ts'
import { addSlots, emptySelection, type Selection, selectedIn } from '../../edit/selection.ts'
import type { Target } from '../../edit/target.ts'
import { regionKey } from '../../peel/region-facts.ts'
import { regionsIn } from '../../region/region-folder.ts'
import type { RegionWorkers } from '../../world/workers.ts'
import { chore } from './chore.ts'
import { dimensionAt } from './dimensions.ts'
import { type ChangeRequest, type RequestOf, selectionOf } from './requests.ts'

type Dimensions = Map<string, Target>
type Overwriting = RequestOf<'delete' | 'paste'>

/** The request, with what it will need to know of the world as it is now. */
export async function readyToWait(
  request: ChangeRequest,
  dimensions: Dimensions,
  workers: RegionWorkers,
): Promise<ChangeRequest> {
  if (request.kind === 'nbt') {
    const { dir } = dimensionAt(dimensions, request.dimension).dimension
    const anchors = await chore(workers, 'anchorsFor', dir, request, request.edits)
    return { ...request, edits: [...anchors, ...request.edits] }
  }
  if (request.kind !== 'delete' && !(request.kind === 'paste' && request.overwrite)) return request
  const counters: Record<string, string> = {}
  for (const { dir, region, slots } of atStake(request, dimensions))
    counters[regionKey(region)] = await chore(workers, 'countersIn', dir, region, slots)
  return { ...request, counters }
}

/** The chunks at stake that players have been in since the request was queued. */
export async function inhabitedMeanwhile(
  request: Overwriting,
  dimensions: Dimensions,
  workers: RegionWorkers,
): Promise<Selection> {
  const inhabited = emptySelection()
  const { counters } = request
  if (!counters) return inhabited
  for (const { dir, region, slots } of atStake(request, dimensions))
    addSlots(
      inhabited,
      region,
      await chore(workers, 'inhabitedSince', dir, region, slots, counters[regionKey(region)]),
    )
  return inhabited
}

function atStake(request: Overwriting, dimensions: Dimensions) {
  const isPaste = request.kind === 'paste'
  const { dir } = dimensionAt(dimensions, (isPaste && request.to) || request.dimension).dimension
  const places = isPaste
    ? shifted(selectionOf(request.selection), request.offset)
    : selectionOf(request.selection)
  return regionsIn(join(dir, 'region'))
    .map((region) => ({ dir, region, slots: selectedIn(places, region) }))
    .filter(({ slots }) => slots.some(Boolean))
}
