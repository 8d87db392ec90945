// Finds out from the regions' headers how many bytes go with each chunk. It runs in a worker.
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { externalFileName, type Position, regionFileName, SLOTS } from '../region/coordinates.ts'
import { namesIn, readIfPresent } from '../region/region-folder.ts'
import { HEADER_BYTES, RegionImage, SECTOR_BYTES } from '../region/region-image.ts'
import { type Failure, orFailure } from '../world/failure.ts'
import { STORES } from '../world/layout.ts'

export interface FreedTask {
  dir: string
  regions: { region: Position; least: Int32Array }[]
}

export default function measureFreed({ dir, regions }: FreedTask): Int32Array[] | Failure {
  return orFailure(() => {
    const freed = regions.map(() => new Int32Array(SLOTS))
    for (const folder of STORES.map((store) => join(dir, store))) {
      const external = new Set(namesIn(folder).filter((name) => name.endsWith('.mcc')))
      for (const [index, region] of regions.entries()) addFile(freed[index]!, folder, region, external)
    }
    return freed
  })
}

/** A file is compacted when its first chunk goes, and deleted with its last. */
function addFile(
  freed: Int32Array,
  folder: string,
  { region, least }: FreedTask['regions'][number],
  external: Set<string>,
): void {
  const sizeOf = (name: string) => statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0
  const name = regionFileName(region)
  const bytes = readIfPresent(join(folder, name), undefined, HEADER_BYTES)
  if (!bytes) return
  const header = new RegionImage(bytes, () => bytes)
  const slots = header.slots()
  const going = slots.filter((slot) => least[slot]! >= 0).sort((a, b) => least[a]! - least[b]!)
  if (going.length === 0) return
  for (const slot of going) {
    const outside = externalFileName(region, slot)
    freed[slot]! += header.statedCount(slot) * SECTOR_BYTES + (external.has(outside) ? sizeOf(outside) : 0)
  }
  const used = slots.reduce((sum, slot) => sum + header.statedCount(slot) * SECTOR_BYTES, HEADER_BYTES)
  freed[going[0]!]! += sizeOf(name) - used
  if (going.length === slots.length) freed[going.at(-1)!]! += HEADER_BYTES
}
