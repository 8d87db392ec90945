// An import within one dimension writes over its own source. That is safe only for chunks that reach their new place.
import { RussetError } from '../../codec/errors.ts'
import { chunkAt, type Position } from '../../region/coordinates.ts'
import { hasSlot, listedRegions, type Selection, selectedIn } from '../selection.ts'
import { shifted } from './shifted.ts'

/** Both selections are places in the target: those that chunks are meant for, and those that would be written. */
export function refuseLostSources(meant: Selection, written: Selection, offset: Position, dir: string): void {
  const back = { x: -offset.x, z: -offset.z }
  const [sources, copied] = [shifted(meant, back), shifted(written, back)]
  for (const { region, slots } of listedRegions(written)) {
    const [isSource, isCopied] = [selectedIn(sources, region), selectedIn(copied, region)]
    const lost = slots.find((slot) => hasSlot(isSource, slot) && !hasSlot(isCopied, slot))
    if (lost === undefined) continue
    const { x, z } = chunkAt(region, lost)
    const why = `its new place, ${x + offset.x},${z + offset.z}, is protected or has been in use since, or it cannot be moved`
    throw new RussetError('copy-failed', `it would be overwritten with no copy, as ${why}`, {
      place: `chunk ${x},${z} in ${dir}`,
    })
  }
}

/** Whether any of the places is also that of a source. */
export function overlapsSource(places: Selection, offset: Position): boolean {
  const ahead = shifted(places, offset)
  return listedRegions(places).some(({ region, slots }) => {
    const set = selectedIn(ahead, region)
    return slots.some((slot) => hasSlot(set, slot))
  })
}
