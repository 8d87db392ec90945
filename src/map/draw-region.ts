import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import type { RegionReader } from '../edit/region-reader.ts'
import type { RegionResult } from '../edit/region-task.ts'
import { scanTerrain } from './columns.ts'
import type { Look } from './look.ts'
import type { Picture } from './picture.ts'
import { shade } from './shading.ts'
import { Surface } from './surface.ts'

let surface: Surface | undefined

/** These chunks of a region, at a pixel a block. */
export function drawRegion(
  reader: RegionReader,
  slots: number[],
  look: Look,
): RegionResult & { picture: Picture } {
  surface ??= new Surface()
  surface.clear()
  const result = eachChunk(reader, slots, (slot) => {
    surface!.add(slot, scanTerrain(reader.chunk('region', slot)!), look)
  })
  for (const { slot } of result.leftAlone) surface.markUnreadable(slot)
  return { ...result, picture: shade(surface, look) }
}

/** What is wrong with one chunk leaves out only that one. A file that cannot be read fails the region. */
export function eachChunk(reader: RegionReader, slots: number[], work: (slot: number) => void): RegionResult {
  const result: RegionResult = { slots: [], leftAlone: [] }
  for (const slot of slots) {
    try {
      // A running server may have changed the file since the slots were listed.
      if (!reader.image('region').has(slot)) continue
      work(slot)
      result.slots.push(slot)
    } catch (error) {
      if (!(error instanceof RussetError) && /^E[A-Z]+$/.test(codeOf(error) ?? '')) throw error
      result.leftAlone.push({ slot, reason: messageOf(error) })
    }
  }
  return result
}
