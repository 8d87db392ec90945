import { selectChunks } from '../../src/edit/select.ts'
import { listedRegions } from '../../src/edit/selection.ts'
import { findTarget } from '../../src/edit/target.ts'
import { THIS_THREAD } from './faults.ts'

/** The places that a selection lists, as `x,z` in order of x and z. */
export function placesIn(selection) {
  return listedRegions(selection)
    .flatMap(({ region, slots }) =>
      slots.map((slot) => [region.x * 32 + (slot % 32), region.z * 32 + (slot >> 5)]),
    )
    .sort((a, b) => a[0] - b[0] || a[1] - b[1])
    .map(String)
}

/** Selects on this thread, by a query or a whole choice. */
export async function select(dir, choice, options = {}) {
  const { selection, report } = await selectChunks(
    findTarget(dir),
    typeof choice === 'string' ? { query: choice } : choice,
    { workers: THIS_THREAD, ...options },
  )
  return { ...report, places: placesIn(selection) }
}
